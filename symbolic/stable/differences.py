"""Sums whose terms cancel, written so that they do not."""

from collections.abc import Callable, Iterator

from sympy import Add, Expr, Mul, Piecewise, S, count_ops, erf, erfc, exp, expand, log, sqrt, tanh
from sympy.codegen.cfunctions import expm1, log1p

from symbolic.core.special import Phi, Phi_inv
from symbolic.stable.functions import Either
from symbolic.stable.series import narrow_mass

Difference = Callable[[Expr, Expr], Expr | None]

# Expanding anything longer costs more than it is likely to save.
_SHORT = 60
# A multiple of each function, other than itself, that can come near 1.
_OTHER_SCALE = {Phi: S(2), erfc: S.Half, erf: S.NegativeOne, tanh: S.NegativeOne}


def paired(expr: Expr) -> Expr:
    """Replace each K f - K g in a sum by K times a stable form of f - g."""
    return _paired(expr, _difference)


def paired_closely(expr: Expr) -> Expr:
    """As `paired`, also where the two arguments are known to differ by something simple."""
    return _paired(expr, lambda f, g: _close_difference(f, g) or _difference(f, g))


def _paired(expr: Expr, difference: Difference) -> Expr:
    while expr.is_Add and not expr.is_number and (shorter := _join_a_pair(expr, difference)) is not None:
        if len(Add.make_args(shorter)) >= len(expr.args):
            return shorter
        expr = shorter
    return expr


def _splits(term: Expr) -> Iterator[tuple[Expr, Expr]]:
    """The ways to write a term as a cofactor times one factor."""
    yield term, S.One
    factors = Mul.make_args(term)
    for n, factor in enumerate(factors):
        if (factor.is_Function or factor.is_Pow) and not factor.is_number:
            cofactor = Mul(*factors[:n], *factors[n + 1 :])
            yield cofactor, factor
            if factor.func in _OTHER_SCALE:
                yield cofactor / _OTHER_SCALE[factor.func], factor * _OTHER_SCALE[factor.func]


def _join_a_pair(total: Add, difference: Difference) -> Expr | None:
    seen: dict[Expr, list[tuple[Expr, Expr]]] = {}
    for term in total.args:
        for cofactor, factor in _splits(term):
            for other, other_factor in seen.get(-cofactor, ()):
                for sign, f, g in ((1, factor, other_factor), (-1, other_factor, factor)):
                    if other is not term and (joined := difference(f, g)) is not None:
                        rest = (part for part in total.args if part not in (term, other))
                        return Add(sign * cofactor * joined, *rest)
            seen.setdefault(cofactor, []).append((term, factor))
    return None


def _difference(f: Expr, g: Expr) -> Expr | None:
    if g is S.One:
        return _less_one(f)
    if isinstance(f, Phi) and isinstance(g, Phi):
        (a,), (b,) = f.args, g.args
        side = Either(a + b, 1, -1)
        return side * (Phi(side * a) - Phi(side * b))
    if isinstance(f, erf | erfc) and g.func is f.func:
        mass = _difference(Phi(sqrt(2) * f.args[0]), Phi(sqrt(2) * g.args[0]))
        return mass and (2 if isinstance(f, erf) else -2) * mass
    return None


def _less_one(f: Expr) -> Expr | None:
    scale, function = f.as_coeff_Mul()
    if isinstance(function, Phi):
        return -Phi(-function.args[0]) if scale == 1 else erf(function.args[0] / sqrt(2))
    if isinstance(function, erfc):
        return -erf(function.args[0]) if scale == 1 else -Phi(sqrt(2) * function.args[0])
    if isinstance(function, erf):
        return -2 * Phi(-scale * sqrt(2) * function.args[0])
    if isinstance(function, tanh):
        return -2 / (1 + exp(2 * scale * function.args[0]))
    if isinstance(f, exp):
        return expm1(f.exp)
    if f.is_Pow and f.exp == 2 and f.base.is_Symbol:
        return (f.base - 1) * (f.base + 1)
    if f.is_Pow and not f.exp.is_Number:
        return Piecewise((expm1(f.exp * near_one(log(f.base))), f.base > 0), (f - 1, True))
    return None


def _close_difference(f: Expr, g: Expr) -> Expr | None:
    if f.func is not g.func or not isinstance(f, Phi | exp) or count_ops(f) + count_ops(g) > _SHORT:
        return None
    (a,), (b,) = f.args, g.args
    gap = min(a - b, expand(a - b), key=count_ops)
    if isinstance(f, exp):
        return Either(gap, 1, -1) * exp(Either(gap, b, a)) * expm1(Either(gap, gap, -gap))
    if count_ops(gap) >= max(count_ops(a), count_ops(b)):
        return None
    return narrow_mass(b + gap / 2, gap / 2, _difference(f, g))


def near_one(expr: Expr) -> Expr:
    """Functions that need only the distance of their argument from 1 are given that."""
    if not isinstance(expr, log | Phi_inv) or expr.is_number:
        return expr
    argument = expr.args[0]
    if argument.is_Add and argument.as_coeff_Add()[0] is S.One:
        return log1p(argument - 1) if isinstance(expr, log) else -Phi_inv(1 - argument)
    return expr


def rationalised(expr: Expr) -> Expr:
    """sqrt(b^2 + c) + b is c/(sqrt(b^2 + c) - b), which is the form to use when b is negative."""
    if not expr.is_Add or expr.is_number:
        return expr
    for term in expr.args:
        scale, root = term.as_coeff_Mul()
        if not (root.is_Pow and root.exp is S.Half and root.base.is_Add) or count_ops(expr) > _SHORT:
            continue
        b = (expr - term) / scale
        for square in root.base.args:
            if square.free_symbols == b.free_symbols and expand(square - b**2) is S.Zero:
                return Either(b, scale * (root.base - square) / (root - b), expr)
    return expr
