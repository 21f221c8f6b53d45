"""Sign charts, and how they combine.

A chart spells a function's signs from left to right: "-0+" crosses zero once, "+0+" touches it, and "+"
has no root. Each "0" is an isolated root. With parameters, what is known is a set of possible charts.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise, product

from sympy import Basic

from symbolic.core.goal import Step

ANY_SIGN = frozenset("-0+")
MOST_LISTED = 8
"""Charts are listed one by one, so a bound above this many roots is not turned into charts."""

_FLIP = str.maketrans("+-", "-+")


@dataclass(frozen=True)
class Finding:
    """At every point of a goal, the true chart (or the true sign of a number) is among `charts`."""

    charts: frozenset[str]
    steps: tuple[Step, ...] = ()

    def mapped(self, change: Callable[[str], str], *steps: Step) -> "Finding":
        return Finding(frozenset(map(change, self.charts)), (*steps, *self.steps))

    def times(self, factor: "Finding") -> "Finding":
        """The finding for the product with a continuous factor that is never zero."""
        scaled = frozenset(times(sign, chart) for sign in factor.charts for chart in self.charts)
        return Finding(scaled, (*factor.steps, *self.steps))

    def keeping(self, possible: Callable[[str], object], *steps: Step) -> "Finding":
        kept = frozenset(filter(possible, self.charts))
        new = (step for step in steps if not any(step is old for old in self.steps))
        return self if kept == self.charts else Finding(kept, (*self.steps, *new))

    def ending(self, end: int, sign: "Finding") -> "Finding":
        """The charts that have this sign at the left (0) or the right (1) end."""
        return self.keeping(lambda chart: chart[-end] in sign.charts, *sign.steps)

    def summed_up(self, reason: str, body: Basic) -> "Finding":
        """The same finding, with its steps gathered beneath one that spells out the charts."""
        spelt = " or ".join(
            f"({' '.join(chart)})" for chart in sorted(self.charts, key=lambda c: (len(c), c))
        )
        return Finding(
            self.charts, (Step(f"{reason}, the signs run {spelt or 'nowhere'}", body, self.steps),)
        )

    @property
    def only(self) -> str | None:
        return next(iter(self.charts)) if len(self.charts) == 1 else None


def flipped(chart: str) -> str:
    return chart.translate(_FLIP)


def times(sign: str, chart: str) -> str:
    return chart if sign == "+" else flipped(chart)


def raised(chart: str, power: int) -> str:
    return chart if power % 2 else chart.replace("-", "+")


def crossings(chart: str) -> int:
    return chart.count("+0-") + chart.count("-0+")


def crosses(directions: frozenset[str], chart: str) -> bool:
    """Whether the function passes through zero in one of these directions."""
    return any(times(direction, "-0+") in chart for direction in directions)


def counts_outside(least: int, most: float, chart: str) -> bool:
    return not least <= chart.count("0") <= most


def with_at_most(roots: int) -> frozenset[str]:
    """Every chart of a continuous function that has no more roots than this."""
    return frozenset("0".join(signs) for n in range(roots + 1) for signs in product("+-", repeat=n + 1))


def joined(*parts: str) -> str:
    """The chart of adjacent pieces and the points between them."""
    return "".join(sign for sign, _ in groupby("".join(parts)))


def products(first: str, second: str, shared_roots: bool) -> Iterator[str]:
    """The charts of a product of continuous functions, over every order of their roots."""
    here = times(first[0], second[0])
    moves = [(2, 0), (0, 2), *([(2, 2)] if shared_roots else [])]
    if len(first) == len(second) == 1:
        yield here
    for one, other in moves:
        if one < len(first) and other < len(second):
            yield from (f"{here}0{rest}" for rest in products(first[one:], second[other:], shared_roots))


def antiderivatives(
    slope: str, start: Iterable[str], end: Iterable[str], at_critical: Callable[[str], Iterable[str]]
) -> Iterator[str]:
    """The charts of a function whose derivative has the chart `slope`.

    `start` and `end` hold the possible signs of its limits. `at_critical` gives those of its value at a
    critical point, from the slope's signs on the two sides.
    """
    directions = slope[::2]
    critical = [at_critical(before + after) for before, after in pairwise(directions)]
    for values in product(start, *critical, end):
        pieces = [_monotone_piece(*ends, way) for ends, way in zip(pairwise(values), directions, strict=True)]
        if all(pieces):
            inner = (value + piece for value, piece in zip(values[1:-1], pieces[1:], strict=True))
            yield joined(pieces[0], *inner)


def _monotone_piece(start: str, end: str, direction: str) -> str:
    """The chart of a strictly monotone piece with limits of these signs; empty if there is none."""
    if direction == "-":
        return flipped(_monotone_piece(flipped(start), flipped(end), "+"))
    return {"--": "-", "-0": "-", "-+": "-0+", "0+": "+", "++": "+"}.get(start + end, "")
