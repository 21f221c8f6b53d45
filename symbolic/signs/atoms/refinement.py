"""Certified bounds that cut off a model in which a function has the wrong value."""

from collections.abc import Iterator

from flint import fmpq
from sympy import atan, exp, log

from symbolic.algebra.field import Application, rounded
from symbolic.algebra.knowledge import MINUS, NOT_MINUS, NOT_PLUS, PLUS
from symbolic.algebra.polynomials import exact, rational
from symbolic.algebra.reading import Reader
from symbolic.core.special import Phi
from symbolic.signs.atoms.clauses import (
    Clause,
    Fact,
    Values,
    all_of,
    any_of,
    has_sign,
    is_met,
    value_at,
    variables,
)

_LARGEST_EXPONENT = 60


def refinements(reader: Reader, uses: list[Application], model: Values) -> Iterator[Fact]:
    for use in uses:
        if use.head not in (exp, log, Phi, atan):
            continue
        argument = reader.reduced(use.arguments[0])
        if (
            not argument.support
            or not argument.support <= model.keys()
            or value_at(argument.bottom, model) == 0
        ):
            continue
        at = value_at(argument.top, model) / value_at(argument.bottom, model)
        for point in _nearby(at):
            clause = _bounds_at(reader, use, point)
            if clause is not None and variables(clause) <= model.keys() and not is_met(clause, model):
                yield Fact(clause, f"certified bounds on {use.head.__name__} at {point}")  # type: ignore[attr-defined]
                break


def _nearby(number: fmpq) -> Iterator[fmpq]:
    """Simple numbers, ever closer."""
    for bits in (2, 6, 14):
        yield from dict.fromkeys((rounded(number, 1, bits), rounded(number, -1, bits)))


def _bounds_at(reader: Reader, use: Application, point: fmpq) -> Clause | None:
    """What the function's value at the point says of it elsewhere: it increases, and may have a tangent."""
    (u,), value = use.arguments, use.value
    if (use.head is log and (point <= 0 or not reader.signs(u) <= PLUS)) or (
        use.head is not log and abs(point) > _LARGEST_EXPONENT
    ):
        return None
    ends = reader.prover.bounds(use.head(rational(point)), {})  # type: ignore[operator]
    if not all(end.is_Rational for end in ends):
        return None
    low, high = rounded(exact(ends[0]), -1, 24), rounded(exact(ends[1]), 1, 24)
    parts = [
        any_of([has_sign(reader, u - point, MINUS), has_sign(reader, value - low, NOT_MINUS)]),
        any_of([has_sign(reader, u - point, PLUS), has_sign(reader, value - high, NOT_PLUS)]),
    ]
    if use.head is exp:
        parts.append(has_sign(reader, value - (u - point + 1) * low, NOT_MINUS))
    if use.head is log:
        parts.append(has_sign(reader, value - high - (u - point) / point, NOT_PLUS))
    return all_of(parts)
