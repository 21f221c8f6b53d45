"""Local searches in ball arithmetic, whose numbers neither overflow nor stop at sixteen digits."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise

from flint import arb, ctx
from sympy import Expr, Integer

from numeric.search.space.axes import Axis, Position, moved
from numeric.search.space.gauges import Status
from numeric.search.space.landscape import Landscape, Sight
from numeric.search.space.numbers import as_ball, as_exact, complexity, roundings
from symbolic.core.budget import checkpoint

Vector = list[arb]

_ROUND = tuple(map(Integer, (20, 100, 1000)))


def descend(
    landscape: Landscape,
    start: Position,
    moving: Sequence[int],
    relative: bool,
    steps: int,
    stride: float,
    pivot: int | None = None,
) -> Position:
    """Nelder and Mead's method on some of the coordinates. One that sits on a closed end stays there.

    The `pivot` coordinate follows the others, so that the first unsolved equation stays met.
    """
    origin = {index: landscape.axes[index].coordinate(start[index]).mid() for index in moving}
    origin = {
        index: t for index, t in origin.items() if t.is_finite() and _is_interior(landscape, start, index)
    }

    def position(vector: Vector) -> Position:
        values = dict(zip(origin, vector, strict=True))
        free = tuple(axis.at(values[n]) if n in values else start[n] for n, axis in enumerate(landscape.axes))
        return free if pivot is None else projected(landscape, free, pivot)

    def vertex(vector: Vector) -> tuple[Sight, Vector]:
        return landscape.sight(position(vector), relative, on_crossing=pivot is not None), vector

    if not origin:
        return start
    first = list(origin.values())
    simplex = [vertex([t + stride * (k == n) for k, t in enumerate(first)]) for n in range(-1, len(first))]
    for _ in range(steps):
        checkpoint()
        simplex.sort(key=lambda each: each[0].distance)
        if simplex[0][0].status == Status.YES or _has_settled(simplex):
            break
        _improve(simplex, vertex)
    return position(min(simplex, key=lambda each: each[0].distance)[1])


def _is_interior(landscape: Landscape, position: Position, index: int) -> bool:
    axis = landscape.axes[index]
    return as_ball(axis.low) < as_ball(position[index]) < as_ball(axis.high)


def _has_settled(simplex: list[tuple[Sight, Vector]]) -> bool:
    (best, here), (worst, there) = simplex[0], simplex[-1]
    width = max(abs(a - b).mid() for a, b in zip(here, there, strict=True))
    level = 0 if best.distance[0] > 0 else 1
    low, high = best.distance[level], worst.distance[level]
    return bool(width < arb(2) ** (-2 * ctx.prec // 3) or (width < 1e-3 and (high - low) * 10**6 <= abs(low)))


def _improve(simplex: list[tuple[Sight, Vector]], vertex: Callable[[Vector], tuple[Sight, Vector]]) -> None:
    best, runner_up, worst = (simplex[n][0].distance for n in (0, -2, -1))
    centre = [sum(column) / len(column) for column in zip(*(v for _, v in simplex[:-1]), strict=True)]

    def towards(source: Vector, target: Vector, share: float) -> tuple[Sight, Vector]:
        return vertex([(a + (b - a) * share).mid() for a, b in zip(source, target, strict=True)])

    reflected = towards(centre, simplex[-1][1], -1)
    if reflected[0].distance < best:
        expanded = towards(centre, simplex[-1][1], -2)
        simplex[-1] = expanded if expanded[0].distance < reflected[0].distance else reflected
    elif reflected[0].distance < runner_up:
        simplex[-1] = reflected
    else:
        contracted = towards(centre, simplex[-1][1], -0.5 if reflected[0].distance < worst else 0.5)
        if contracted[0].distance < worst:
            simplex[-1] = contracted
        else:
            simplex[1:] = [towards(simplex[0][1], vector, 0.5) for _, vector in simplex[1:]]


def crossings(landscape: Landscape, base: Position, index: int, line: Sequence[Expr]) -> Iterator[arb]:
    """Values of one coordinate at which the first unsolved equation changes sign through zero."""

    def residual(value: Expr | arb) -> arb:
        return landscape.residual(moved(base, index, value))

    signed = [(as_ball(value).mid(), y > 0) for value in line if (y := residual(value)) > 0 or y < 0]
    pairs = [(a, b, rising) for (a, before), (b, rising) in pairwise(signed) if before != rising]
    for low, high, rising in sorted(pairs, key=lambda pair: abs(pair[1]))[:6]:
        if (zero := _zero_between(residual, landscape.axes[index], low, high, rising)) is not None:
            yield zero


def _zero_between(
    residual: Callable[[arb], arb], axis: Axis, low: arb, high: arb, rising: bool
) -> arb | None:
    for _ in range(60):
        checkpoint()
        if (high - low) * 10**4 < min(abs(low), abs(high)):
            break
        middle = axis.at((axis.coordinate(low) + axis.coordinate(high)) / 2)
        middle = middle if low < middle < high else ((low + high) / 2).mid()
        low, high = (low, middle) if (residual(middle).mid() > 0) == rising else (middle, high)
    zero = _secant(residual, low, high)
    # A pole changes sign too, but the secant method flies away from it.
    return zero if low <= zero <= high and not abs(residual(zero)) > abs(residual(low)) else None


def projected(landscape: Landscape, position: Position, pivot: int) -> Position:
    """The position with one coordinate moved to meet the first unsolved equation; nan if none nearby does."""
    here = as_ball(position[pivot]).mid()
    zero = _secant(
        lambda x: landscape.residual(moved(position, pivot, x)), (here * 1.0001 + 1e-30).mid(), here
    )
    return moved(position, pivot, zero if landscape.axes[pivot].holds(zero) else arb.nan())


def _secant(residual: Callable[[arb], arb], a: arb, b: arb) -> arb:
    """A ball that is likely to hold a zero, about as narrow as the precision allows; or nan."""
    at_a = residual(a).mid()
    for _ in range(20):
        at_b = residual(b)
        slope = ((at_b.mid() - at_a) / (b - a)).mid()
        step = (at_b.mid() / slope).mid()
        if not at_b.is_finite():
            break
        if at_b.contains(0) or abs(step) < abs(b) * arb(2) ** (8 - ctx.prec):
            return b + arb(0, 1) * (abs(b) * arb(2) ** (16 - ctx.prec) + 4 * abs(at_b.abs_upper() / slope))
        a, at_a, b = b, at_b.mid(), (b - step).mid()
    return arb.nan()


def simpler(landscape: Landscape, position: Position) -> Iterator[Position]:
    """Ever simpler exact positions at which the aim still holds, from one at which it does."""

    def works(candidate: Position) -> bool:
        checkpoint()
        inside = all(axis.holds(value) for axis, value in zip(landscape.axes, candidate, strict=True))
        return inside and landscape.sharp_sight(candidate).status == Status.YES

    best = tuple(map(as_exact, position))
    yield best
    for _ in range(3):
        before = best
        for index, axis in enumerate(landscape.axes):
            now = best[index]
            for value in _simpler_values(axis, now):
                together = tuple(value if other == now else other for other in best)
                if found := next(filter(works, dict.fromkeys((moved(best, index, value), together))), None):
                    yield (best := found)
                    break
        if best == before or len(best) == 1:
            return


def _simpler_values(axis: Axis, value: Expr) -> Iterator[Expr]:
    if value in axis.simple[:8]:
        return
    limit = complexity(value)
    rounder = (side * size**power for size in _ROUND for power in (1, -1) for side in (1, -1))
    yield from (
        other for other in chain(axis.simple, rounder if limit > 14 else ()) if complexity(other) < limit
    )
    for other in roundings(as_ball(value), ctx.prec // 4):
        if other == value:
            return
        # A vast power of ten is long in bits but short on the page.
        if complexity(other) < limit or limit > 200:
            yield other
