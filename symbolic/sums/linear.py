"""Linearity: splitting a sum into sums of bare products of entries, and merging sums into one."""

from collections.abc import Callable
from functools import lru_cache

from sympy import Add, Expr, Mul, S, exp

from symbolic.algebra.trees import size
from symbolic.core.sums import Entry, Total, is_indexed

_MOST_TERMS = 64
_HIGHEST_POWER = 6


@lru_cache(maxsize=5000)
def split(term: Expr) -> dict[Expr, Expr]:
    """The term as {part that depends on i: its coefficient}. Each has a value wherever the term has."""
    if not is_indexed(term):
        return {S.One: term}
    if term.is_Add:
        return _collected([pair for part in term.args for pair in split(part).items()])
    if isinstance(term, exp):
        parts = Add.make_args(term.exp)
        varying = Add(*filter(is_indexed, parts))
        return {exp(varying): exp(term.exp - varying)}
    if term.is_Pow and term.exp.is_Integer and 1 < term.exp <= _HIGHEST_POWER:
        return _product(term, [term.base] * int(term.exp))
    return _product(term, list(term.args)) if term.is_Mul else {term: S.One}


def _product(whole: Expr, factors: list[Expr]) -> dict[Expr, Expr]:
    found = {S.One: S.One}
    for factor in factors:
        found = _collected([(a * b, c * d) for a, c in found.items() for b, d in split(factor).items()])
        if len(found) > _MOST_TERMS:
            return {whole: S.One}
    return found


def _collected(pairs: list[tuple[Expr, Expr]]) -> dict[Expr, Expr]:
    found: dict[Expr, Expr] = {}
    for product, coefficient in pairs:
        # Powers of one base may have merged into something that is the same for every i.
        varying = Mul(*filter(is_indexed, Mul.make_args(product)))
        found[varying] = found.get(varying, S.Zero) + coefficient * (product / varying)
    return {part: coefficient for part, coefficient in found.items() if coefficient != 0}


def merged(expr: Expr, wanted: Callable[[Total], bool] = lambda _: True) -> tuple[Expr, Expr]:
    """A term and a rest for which expr = Total(term) + rest. The expression must not depend on i."""
    if isinstance(expr, Total) and wanted(expr):
        return expr.summand, S.Zero
    if expr.is_Add:
        terms, rests = zip(*(merged(part, wanted) for part in expr.args), strict=True)
        return Add(*terms), Add(*rests)
    for factor in sorted(expr.args, key=size, reverse=True) if expr.is_Mul else ():
        term, rest = merged(factor, wanted)
        if term != 0:
            others = Mul(*(part for part in expr.args if part is not factor))
            return others * term, others * rest
    return S.Zero, expr


def common_entries(term: Expr) -> list[Entry]:
    """The entries that are plainly factors of the term."""
    return [entry for entry in sorted(term.atoms(Entry), key=str) if quotient(term, entry) is not None]


def quotient(term: Expr, weight: Expr) -> Expr | None:
    """The term over the weight, if the weight is plainly a factor of it."""
    if weight == 1:
        return term
    factors, wanted = Mul.make_args(term), Mul.make_args(weight)
    if set(wanted) <= set(factors):
        return Mul(*(factor for factor in factors if factor not in wanted))
    if term.is_Add:
        parts = [quotient(part, weight) for part in term.args]
        return None if None in parts else Add(*parts)
    for factor in factors if term.is_Mul else ():
        if (inner := quotient(factor, weight)) is not None:
            return inner * Mul(*(other for other in factors if other is not factor))
    return None
