"""An integrand as a sum of terms, and a term as a product of recognisable factors."""

from collections import defaultdict
from collections.abc import Iterable

from sympy import Add, Expr, Mul, S, Symbol, exp, log

from symbolic.core.budget import checkpoint

_HIGHEST_POWER = 12


def terms_of(expr: Expr, t: Symbol) -> dict[Expr, Expr]:
    """The constant coefficient of each product that holds t. Arguments of functions are left alone."""
    if t not in expr.free_symbols:
        return {} if expr is S.Zero else {S.One: expr}
    if expr.is_Add:
        return _gathered(pair for term in expr.args for pair in terms_of(term, t).items())
    if expr.is_Mul:
        return _multiplied(expr.args, t)
    if expr.is_Pow and expr.exp.is_Integer and 1 < expr.exp <= _HIGHEST_POWER:
        return _multiplied([expr.base] * int(expr.exp), t)
    if expr.is_Pow and t not in expr.exp.free_symbols:
        # An exponential is positive, so it may leave the base.
        growing = [factor for factor in Mul.make_args(expr.base) if isinstance(factor, exp)]
        if growing:
            rest = (expr.base / Mul(*growing)) ** expr.exp
            return _multiplied([rest, exp(expr.exp * Add(*(factor.args[0] for factor in growing)))], t)
    if isinstance(expr, log) and (split := without_exponentials(expr.args[0])) != expr:
        return terms_of(split, t)
    return {expr: S.One}


def without_exponentials(positive: Expr) -> Expr:
    """Its logarithm, with the exponential factors taken out."""
    growing = [factor for factor in Mul.make_args(positive) if isinstance(factor, exp)]
    return log(positive / Mul(*growing)) + Add(*(factor.args[0] for factor in growing))


def _multiplied(factors: Iterable[Expr], t: Symbol) -> dict[Expr, Expr]:
    product = {S.One: S.One}
    for factor in factors:
        checkpoint()
        own = terms_of(factor, t)
        product = _gathered((f * g, a * b) for f, a in product.items() for g, b in own.items())
    return product


def _gathered(pairs: Iterable[tuple[Expr, Expr]]) -> dict[Expr, Expr]:
    sums: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for term, coefficient in pairs:
        sums[term] += coefficient
    return {term: coefficient for term, coefficient in sums.items() if coefficient is not S.Zero}


def polynomial(expr: Expr, t: Symbol, degree: int) -> list[Expr] | None:
    """The coefficients of 1, t, ..., t^degree, if it has no other terms."""
    terms = terms_of(expr, t)
    coefficients = [terms.pop(t**n, S.Zero) for n in range(degree + 1)]
    return None if terms else coefficients


def power_and_exponent(term: Expr, t: Symbol) -> tuple[Expr, Expr, list[Expr]]:
    """p, q and the other factors of a term t^p exp(q) * others."""
    power, exponent, others = S.Zero, S.Zero, []
    for factor in Mul.make_args(term):
        base, index = factor.as_base_exp()
        if base == t and t not in index.free_symbols:
            power += index
        elif base is S.Exp1:
            exponent += index
        elif factor is not S.One:
            others.append(factor)
    return power, exponent, others
