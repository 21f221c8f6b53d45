"""Series for the places where the leading terms of a sum cancel."""

from sympy import (
    Add,
    Dummy,
    Expr,
    Pow,
    Rational,
    S,
    cos,
    cosh,
    count_ops,
    exp,
    expand,
    factorial,
    factorial2,
    hermite_prob,
    sin,
    sinh,
)
from sympy.codegen.cfunctions import expm1, log1p

from symbolic.core.special import Psi, phi
from symbolic.stable.functions import Either

_SHORT = 24
_TERMS = 16
_NEGLIGIBLE = 1e-17
_FAR = 20
_t = Dummy("t", real=True)

# The coefficient of t^n in each function's Taylor series.
_TAYLOR = {
    exp: lambda n: 1 / factorial(n),
    cosh: lambda n: (1 - n % 2) / factorial(n),
    sinh: lambda n: (n % 2) / factorial(n),
    cos: lambda n: (1 - n % 2) * (-1) ** (n // 2) / factorial(n),
    sin: lambda n: (n % 2) * (-1) ** (n // 2) / factorial(n),
    log1p: lambda n: Rational((-1) ** (n + 1), n) if n else S.Zero,
    expm1: lambda n: 1 / factorial(n) if n else S.Zero,
}


def narrow_mass(middle: Expr, half: Expr, wide: Expr) -> Expr:
    """Phi(middle + half) - Phi(middle - half): a series if the interval is narrow, and otherwise `wide`."""
    terms = (
        hermite_prob(2 * n, _t).subs(_t, middle) * half ** (2 * n) / factorial(2 * n + 1) for n in range(4)
    )
    return Either(half**2 * (4 + middle**2) - Rational(1, 2000), 2 * half * phi(middle) * Add(*terms), wide)


def expanded(expr: Expr) -> Expr:
    """A polynomial in some u and functions of u gains a series where its leading terms cancel."""
    if not expr.is_Add or expr.is_number or not _is_short(expr):
        return expr
    calls = [call for call in expr.atoms(Psi, *_TAYLOR) if not call.is_number]
    for inner in sorted({call.args[0] for call in calls}, key=lambda u: (count_ops(u), str(u))):
        u = inner.as_coeff_Mul()[1]
        single = expr.subs(u, _t)
        if single.free_symbols != {_t} and u.is_Add:
            symbol = min(u.free_symbols, key=str)
            if (
                u.coeff(symbol).is_Rational
                and u.coeff(symbol)
                and not (u - u.coeff(symbol) * symbol).has(symbol)
            ):
                single = expr.subs(symbol, symbol + (_t - u) / u.coeff(symbol))
        if single.free_symbols == {_t} and (found := _near_zero(single) or _far_below(single)):
            test, series = found
            return Either(test.subs(_t, u), series.subs(_t, u), expr)
    return expr


def _is_short(expr: Expr) -> bool:
    """Stops early, where count_ops would walk the whole of a long formula."""
    pending, seen = [expr], 0
    while pending and seen <= 2 * _SHORT:
        pending.extend(pending.pop().args)
        seen += 1
    return not pending


def _with_series(single: Expr, values: dict[Expr, Expr]) -> list[dict[int, Expr]] | None:
    """The coefficient of each power of t in each term, if the terms become polynomials in t and 1/t."""
    if not values:
        return None
    terms = []
    for term in Add.make_args(single):
        powers: dict[int, Expr] = {}
        if any(power.exp.is_negative and power.base.has(*values) for power in term.atoms(Pow)):
            return None
        for monomial in Add.make_args(expand(term.xreplace(values))):
            coefficient, power = monomial.as_coeff_exponent(_t)
            if not (coefficient.is_Rational and power.is_Integer):
                return None
            powers[int(power)] = powers.get(int(power), S.Zero) + coefficient
        terms.append(powers)
    return terms


def _summed(terms: list[dict[int, Expr]], powers: range) -> dict[int, Expr]:
    totals = {n: Add(*(term.get(n, 0) for term in terms)) for n in powers}
    return {n: total for n, total in totals.items() if total}


def _horner(coefficients: dict[int, Expr], x: Expr) -> Expr:
    lowest, total = min(coefficients), S.Zero
    for n in range(max(coefficients), lowest - 1, -1):
        total = total * x + coefficients.get(n, 0)
    return total * x**lowest


def _near_zero(single: Expr) -> tuple[Expr, Expr] | None:
    values = {
        call: Add(*(_TAYLOR[call.func](n) * call.args[0] ** n for n in range(_TERMS + 1)))
        for call in single.atoms(*_TAYLOR)
        if (call.args[0] / _t).is_Rational
    }
    terms = _with_series(single, values)
    if terms is None or (lowest := min(min(term) for term in terms)) < 0:
        return None
    kept = _summed(terms, range(_TERMS + 1))
    # A sum that starts at the first power is expm1's job.
    if len(kept) < 4 or min(kept) <= max(lowest, 1):
        return None
    first = min(kept)
    radius = min(
        float(_NEGLIGIBLE * abs(kept[first] / kept[n])) ** (1 / (n - first)) for n in sorted(kept)[-2:]
    )
    return _t**2 - Rational(radius**2), _horner(kept, _t)


def _far_below(single: Expr) -> tuple[Expr, Expr] | None:
    for x in (_t, -_t):
        mills = Add(*((-1) ** (n + 1) * factorial2(2 * n - 1) / x ** (2 * n + 1) for n in range(_TERMS)))
        terms = _with_series(single, {Psi(x): mills} if single.has(Psi(x)) else {})
        if terms is not None:
            highest = max(max(term) for term in terms)
            kept = _summed(terms, range(highest - 2 * _TERMS + 1, highest + 1))
            if kept and highest - 8 <= max(kept) < highest:
                return x + _FAR, _horner({-n: c for n, c in kept.items()}, 1 / _t)
    return None
