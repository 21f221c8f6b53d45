"""The evidence for `tested`: points that meet the hypotheses, at which the claim is seen to hold."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from random import Random

from flint import arb, ctx

from numeric.search.counterexample import failures, lengths
from numeric.search.hunt import SEED, solutions
from numeric.search.space.axes import Position, moved, positions
from numeric.search.space.gauges import Status, is_estimated
from numeric.search.space.landscape import Landscape, Region, Sight
from numeric.search.space.numbers import shown
from symbolic.core.applied import unspecified_in
from symbolic.core.budget import budget, checkpoint, time_left
from symbolic.core.evidence import Sampling
from symbolic.core.goal import Goal
from symbolic.core.logic import AllOf, AnyOf, HasValue, conjuncts

_POINTS = 200
_HEAVY_POINTS = 24
_FEWEST = 10


def sample(goal: Goal) -> Sampling | None:
    """None if the claim cannot be evaluated, too few points meet the hypotheses, or it fails at one."""
    if unspecified_in(AllOf(*goal.hypotheses, goal.claim)):
        return None
    if any(is_estimated(part) and not isinstance(part, HasValue) for part in goal.hypotheses):
        return None
    regions = [_guarded(failures(goal, length, {})) for length in lengths(goal)]
    if any(is_estimated(region.aim) for region in regions):
        return None
    sights: list[Sight] = []
    enough = _FEWEST
    with budget(time_left() * 0.9):
        for region in regions:
            landscape = Landscape(region)
            if not landscape.axes or (len(landscape.axes) == 1 and landscape.unsolved):
                enough = 1
            wanted = (_HEAVY_POINTS if landscape.is_heavy else _POINTS) // len(regions)
            with ctx.workprec(landscape.bits):
                for sight in islice(_readable(landscape, 30 * wanted), wanted):
                    sights.append(sight)  # Those found before the time runs out are kept.
    if len(sights) < enough or any(sight.aim == Status.YES for sight in sights):
        return None
    return Sampling(len(sights), SEED, _smallest_margin(sights))


def _guarded(region: Region) -> Region:
    """A point that misses the premise of an implication tests nothing, so the premise is a condition."""
    if isinstance(region.aim, AnyOf) or not conjuncts(region.aim):
        return region
    *guards, last = conjuncts(region.aim)
    guarded = replace(region, conditions=(*region.conditions, *guards), aim=last)
    landscape = Landscape(guarded)
    with ctx.workprec(landscape.bits):
        return guarded if not guards or any(_readable(landscape, 100)) else region


def _readable(landscape: Landscape, tries: int) -> Iterator[Sight]:
    """What is seen at distinct positions that meet the conditions, where the precision is enough to tell."""
    candidates = _distinct(islice(positions(landscape.axes, Random(SEED), thorough=False), tries))
    if landscape.unsolved:
        candidates = (moved(*each) for each in solutions(landscape, candidates, thorough=True))
    for position in candidates:
        checkpoint()
        sight = landscape.sharp_sight(position, on_crossing=True)
        # The aim is the claim's negation: where it would accept a tie, the claim is not seen to hold.
        if sight.admitted >= Status.TIE and sight.aim not in (Status.BLURRED, Status.TIE):
            yield sight


def _distinct(candidates: Iterator[Position]) -> Iterator[Position]:
    seen = set()
    for position in candidates:
        if position not in seen:
            seen.add(position)
            yield position


def _smallest_margin(sights: list[Sight]) -> str:
    ties = [sight for sight in sights if sight.aim == Status.CLOSE]
    smallest: arb = min(sight.distance[1] for sight in sights)
    return "0" if ties or not smallest.is_finite() else shown(smallest, 3)
