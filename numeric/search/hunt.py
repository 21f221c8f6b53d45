"""The search of one landscape, stage by stage. A promising point is handed over to be certified."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from random import Random

from flint import arb, ctx
from sympy import QQ, ZZ, Expr, Symbol

from numeric.search.local import crossings, descend, projected, simpler
from numeric.search.space.axes import Axis, Position, moved, positions
from numeric.search.space.gauges import Status
from numeric.search.space.landscape import Landscape, Sight
from numeric.search.space.numbers import as_ball, as_exact, complexity, recognised, rounded, roundings
from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.budget import budget, checkpoint, time_left
from symbolic.core.evidence import Witness
from symbolic.core.logic import Formula

SEED = 1

Judge = Callable[[dict[Symbol, Expr]], Witness | None]

_QUICK_WORK, _THOROUGH_WORK = 4_000, 150_000


class Hunt:
    """Effort is counted in evaluations rather than seconds, so that the same goal gives the same witness."""

    def __init__(self, landscape: Landscape, judge: Judge, thorough: bool) -> None:
        self.landscape, self._judge, self._thorough = landscape, judge, thorough
        self._rng = Random(SEED)
        self._seen: dict[Position, Sight] = {}
        self._crossed: list[tuple[Sight, Position, int]] = []
        self._pinned: set[tuple[Formula, ...]] = set()
        self._tries_left = {Status.YES: 12 if thorough else 2, Status.TIE: 10 if thorough else 2}

    def _points(self, share: float) -> Iterator[Position]:
        work, least, most = (_THOROUGH_WORK, 40, 1500) if self._thorough else (_QUICK_WORK, 3, 60)
        count = min(
            max(work // self.landscape.cost, least), most if len(self.landscape.axes) > 1 else most // 3
        )
        return islice(positions(self.landscape.axes, self._rng, self._thorough), max(3, int(count * share)))

    def sweep(self, share: float = 1) -> Witness | None:
        """Landmarks and random points, and where an equation is left, its solutions beside them."""
        with ctx.workprec(self.landscape.bits):
            found = self.visit(self._points(share))
            return found or (self._along_crossings(share) if self.landscape.unsolved else None)

    def visit(self, candidates: Iterable[Position]) -> Witness | None:
        ties = []
        for position in candidates:
            checkpoint()
            if position in self._seen or (self.landscape.is_delicate and _complexity(position) > 300):
                continue
            sight = self._seen[position] = self.landscape.sharp_sight(position)
            if sight.status == Status.YES and (found := self._claim(position)):
                return found
            if sight.status == Status.TIE and all(map(Axis.may_touch, self.landscape.axes, position)):
                ties.append(position)
        # A clear failure says more than a tie, and the simplest tie is the likeliest to be exact.
        return first(self._submit(position, Status.TIE) for position in sorted(ties, key=_complexity))

    def _claim(self, position: Position) -> Witness | None:
        if self._tries_left[Status.YES] <= 0:
            return None
        versions = [tuple(map(as_exact, position))]
        with budget(time_left() / 3):
            versions.extend(simpler(self.landscape, position))
        return first(
            self._submit(version, Status.YES) for version in dict.fromkeys((versions[-1], versions[0]))
        )

    def _submit(self, position: Position, kind: Status) -> Witness | None:
        self._tries_left[kind] -= 1
        if self._tries_left[kind] >= 0:
            # A tie is often a tiny margin in the claim's favour, on which the prover would spend everything.
            with budget(time_left() * 0.8 if kind == Status.YES else min(0.5, time_left() / 3)):
                return self._judge(self.landscape.point(position))
        return None

    def _along_crossings(self, share: float) -> Witness | None:
        found = solutions(self.landscape, self._points(share / 12), self._thorough)
        return first(self._cross(moved(position, pivot, zero), pivot) for position, pivot, zero in found)

    def _cross(self, position: Position, pivot: int) -> Witness | None:
        """The position is exact but for the pivot, which meets the unsolved equation."""
        sight = self.landscape.sight(position, on_crossing=True)
        self._crossed.append((sight, position, pivot))
        is_hopeless = sight.status in (Status.NO, Status.BLURRED)
        if is_hopeless and not (
            self._thorough and len(self.landscape.unsolved) > 1 and len(self._pinned) < 6
        ):
            return None
        closed = recognised(position[pivot], min(60, ctx.prec // 2))
        forms = [] if closed is None else [closed]
        if sight.status != Status.CLOSE:
            forms += _enclosure(self.landscape, position, pivot)
        if is_hopeless:
            return self._pin(moved(position, pivot, forms[0])) if forms else None
        return first(self._submit(moved(position, pivot, form), Status.YES) for form in forms)

    def _pin(self, position: Position) -> Witness | None:
        """Keep this solution of the first equation, and go on to the next."""
        landscape = self.landscape
        pairs = zip(landscape.axes, position, strict=True)
        values = {axis.symbol: value for axis, value in pairs if axis.symbol in landscape.involved}
        region = landscape.region.pinned(landscape.unsolved[0], values)
        if region.conditions in self._pinned:
            return None
        self._pinned.add(region.conditions)
        return Hunt(Landscape(region), self._judge, thorough=True).sweep(0.1)

    def _refine_crossings(self, starts: int) -> Witness | None:
        landscape = self.landscape
        for _, start, pivot in sorted(self._crossed, key=lambda each: each[0].distance)[:starts]:
            others = [index for index in range(len(start)) if index != pivot]
            end = descend(landscape, start, others, False, 80 * len(others), 0.3, pivot)
            if end is start or landscape.sight(end, on_crossing=True).status != Status.YES:
                continue
            for digits in (1, 2, 3, 4, 6, 9, 14, 25):
                short = tuple(x if n == pivot else rounded(x, digits) for n, x in enumerate(end))
                if found := self._cross(projected(landscape, short, pivot), pivot):
                    return found
        return None

    def probe(self) -> Witness | None:
        """A brief local search, where that is cheap: most false bounds fail beside their tightest point."""
        landscape = self.landscape
        if len(landscape.axes) != 1 or landscape.unsolved or landscape.is_delicate or landscape.cost > 150:
            return None
        if not any(sight.aim == Status.NO and sight.admitted >= Status.TIE for sight in self._seen.values()):
            return None
        with ctx.workprec(landscape.bits):
            return self._refine_line(next(self._points(0)), 0, 24, 2)

    def refine(self, starts: int) -> Witness | None:
        """Local search from the most promising points that have been seen."""
        landscape = self.landscape
        if not landscape.axes or not self._seen:
            return None
        with ctx.workprec(landscape.bits):
            if landscape.unsolved:
                return self._refine_crossings(starts // 3)
            if len(landscape.axes) == 1:
                return self._refine_line(next(self._points(0)), 0, 30 if landscape.is_heavy else 200, starts)
            everything = range(len(landscape.axes))
            ranked = sorted(self._seen, key=lambda position: self._seen[position].distance)
            admitted = [p for p in ranked if self._seen[p].admitted >= Status.TIE] or ranked
            moderate = [p for p in admitted if _complexity(p) < 30 * len(p)] or admitted
            for n in range(min(starts, len(moderate))):
                start = (moderate[n // 3], admitted[n // 3], self._rng.choice(moderate))[n % 3]
                steps = 100 * min(len(everything), 6)
                if found := self._settle(descend(landscape, start, everything, n % 2 == 0, steps, 0.7)):
                    return found
            # Where the margin touches zero along a curve, a slice meets it at a point with a closed form.
            bases = sorted(moderate[: 1 + len(moderate) // 4], key=_complexity)[: starts // 6]
            return first(self._refine_line(base, index, 12, 1) for base in bases for index in everything[:6])

    def _refine_line(self, base: Position, index: int, steps: int, starts: int) -> Witness | None:
        axis = self.landscape.axes[index]
        line = [moved(base, index, value) for value in axis.line(steps, self._thorough and steps > 100)]
        if found := self.visit(line):
            return found
        line = [position for position in line if position in self._seen]
        for relative in (False, True)[: 1 + self._thorough]:
            distances = [
                (self.landscape.sight(p, True) if relative else self._seen[p]).distance for p in line
            ]
            for n in _dips(distances)[:starts]:
                here = axis.coordinate(line[n][index])
                gaps = (abs(axis.coordinate(p[index]) - here).mid() for p in line[max(n - 1, 0) : n + 2])
                stride = min(max((float(gap) for gap in gaps if gap.is_finite()), default=1), 50) / 2
                end = descend(
                    self.landscape, line[n], [index], relative, 400 if self._thorough else 14, stride
                )
                if found := self._settle(end):
                    return found
        return None

    def _settle(self, position: Position) -> Witness | None:
        """Local search has ended, at a counterexample or perhaps beside a point of contact."""
        sight = self.landscape.sight(position)
        if sight.status == Status.YES:
            return self._claim(position)
        if not self._thorough or sight.status == Status.BLURRED:
            return None
        if not min(sight.distance[1], sight.distance[0] or 1) < 1e-12:
            return None
        for bits in (60, 24):
            guess = tuple(recognised(x, bits) if isinstance(x, arb) else x for x in position)
            inside = all(
                x is not None and axis.holds(x) for axis, x in zip(self.landscape.axes, guess, strict=True)
            )
            if inside and (found := self.visit([guess])):
                return found
        return None


def first(attempts: Iterable[Witness | None]) -> Witness | None:
    return next(filter(None, attempts), None)


def solutions(
    landscape: Landscape, bases: Iterable[Position], thorough: bool
) -> Iterator[tuple[Position, int, arb]]:
    """A position, one of its coordinates, and a value of it that meets the first unsolved equation."""
    involved = landscape.involved
    fine = thorough and len(involved) == 1 and not landscape.is_heavy
    lines = {
        n: a.line(200 if fine else 6, fine) for n, a in enumerate(landscape.axes) if a.symbol in involved
    }
    scanned = set()
    for base in bases:
        for index, line in lines.items():
            if (key := moved(base, index, None)) not in scanned:
                scanned.add(key)
                yield from ((base, index, zero) for zero in crossings(landscape, base, index, line))


def _enclosure(landscape: Landscape, position: Position, index: int) -> list[Expr]:
    """The zero as the only root in a short bracket, which certification has yet to confirm."""
    axis, zero = landscape.axes[index], position[index]
    decimals = list(roundings(zero, 40))
    pairs = (sorted(pair) for pair in zip(decimals[-2:11:-2], decimals[-1:12:-2], strict=False))
    brackets = [
        (a, b) for a, b in pairs if as_ball(a) < zero < as_ball(b) and axis.holds(a) and axis.holds(b)
    ]
    if not brackets:
        return []
    equation = substitute(
        landscape.unsolved[0].difference, landscape.point(moved(position, index, axis.symbol))
    )
    forms = [Root.define("root", equation, axis.symbol, *brackets[-1])]
    polynomial = equation.as_poly(axis.symbol) if len(landscape.solved) else None
    if polynomial is not None and polynomial.domain in (ZZ, QQ) and polynomial.degree() <= 12:
        # Other equations can be checked exactly at an algebraic number.
        forms += [root for root in polynomial.real_roots() if as_ball(root).overlaps(zero)]
    return forms


def _complexity(position: Position) -> int:
    return sum(map(complexity, position))


def _dips(distances: Sequence[tuple[arb, arb]]) -> list[int]:
    """The local minima, those between two higher neighbours before those at an end or on a flat."""

    def rank(n: int) -> tuple[bool, tuple[arb, arb]]:
        strict = 0 < n < len(distances) - 1 and distances[n - 1] > distances[n] < distances[n + 1]
        return not strict, distances[n]

    lowest = (n for n, here in enumerate(distances) if here <= min(distances[max(n - 1, 0) : n + 2]))
    return sorted((n for n in lowest if distances[n][0].is_finite()), key=rank)
