"""Points at which to cut a stretch."""

from collections.abc import Iterable, Iterator

from sympy import Expr, Rational, S

from symbolic.algebra.normal_form import is_zero, simplified
from symbolic.algebra.trees import is_real_valued, is_uniform, symbols_of
from symbolic.core.applied import unspecified_in
from symbolic.core.binding import substitute
from symbolic.core.domain import Domain, between
from symbolic.core.goal import Prover
from symbolic.core.logic import Formula, conjuncts
from symbolic.definedness import needs_of
from symbolic.signs.slopes.stretch import Stretch

_OFFSETS = [Rational(3, 2) ** n for n in range(-12, 14)]


def contacts(f: Expr, on: Stretch, prover: Prover) -> Iterator[Expr]:
    """Simple points at which the function vanishes."""
    others = sorted(symbols_of(f) - {on.variable}, key=str)
    for point in (S.Zero, S.One, *others, S.Half, S.NegativeOne):
        inside = on.context.assuming(between(point, on.low, on.high))
        if point not in (on.low, on.high) and not prover.prove_quickly(
            on.context.asking(between(point, on.low, on.high).negated())
        ):
            value = substitute(f, {on.variable: point})
            if is_real_valued(value) and is_zero(value, inside, prover):
                yield point


def inner_points(points: Iterable[Expr], on: Stretch, prover: Prover) -> Iterator[tuple[Expr, list[Formula]]]:
    """Those that have a value and may be inside, each with the ways in which it may fail to be."""
    seen = {on.low, on.high}
    for suggestion in points:
        if (
            suggestion in seen
            or on.variable in symbols_of(suggestion)
            or not is_uniform(suggestion, on.context)
        ):
            continue
        seen.add(suggestion)
        if not all(prover.prove_quickly(on.context.asking(need)) for need in needs_of(suggestion)):
            continue
        point = simplified(suggestion, on.context, prover)
        if point in seen and point != suggestion:
            continue
        seen.add(point)
        bounds = conjuncts(between(point, on.low, on.high))
        if not any(prover.prove_quickly(on.context.asking(bound.negated())) for bound in bounds):
            yield (
                point,
                [bound.negated() for bound in bounds if not prover.prove_quickly(on.context.asking(bound))],
            )


def turning_part(slope: Expr, on: Stretch, prover: Prover) -> Domain | None:
    """A closed interval inside an unbounded stretch, beyond which the slope seems to keep its sign."""
    if (
        symbols_of(slope) != {on.variable}
        or unspecified_in(slope)
        or not (on.low.is_number and on.high.is_number)
    ):
        return None
    if not (on.low.is_infinite or on.high.is_infinite):
        return None
    grid = [*(-offset for offset in reversed(_OFFSETS)), *_OFFSETS]
    if not on.low.is_infinite:
        grid = [prover.bounds(on.low, {})[1] + offset for offset in _OFFSETS]
    elif not on.high.is_infinite:
        grid = [prover.bounds(on.high, {})[0] - offset for offset in reversed(_OFFSETS)]
    if not all(point.is_Rational for point in grid):
        return None
    signs = []
    for point in grid:
        low, high = prover.bounds(slope, {on.variable: Domain(point, point, True, True)})
        signs += [(point, bool(low > 0))] if low > 0 or high < 0 else []
    turns = [(a, b) for (a, first), (b, second) in zip(signs, signs[1:], strict=False) if first != second]
    return Domain(turns[0][0], turns[-1][1], True, True) if turns else None
