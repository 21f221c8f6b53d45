"""The order in which counterexamples are looked for, and the share of the time that each stage gets."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random

from flint import ctx
from sympy import Expr, Integral, Rational, Symbol

from numeric.intervals import suspect_point
from numeric.search.certificate import Certifier
from numeric.search.families import combinations
from numeric.search.hunt import SEED, Hunt, Judge, first
from numeric.search.instances import at_any_index, entries, opened, written_out
from numeric.search.space.axes import Axis, Position, positions
from numeric.search.space.equations import is_equation
from numeric.search.space.gauges import Status, is_estimated
from numeric.search.space.landscape import Landscape, Region
from symbolic.core.applied import realise, unspecified_in
from symbolic.core.binding import substitute
from symbolic.core.budget import budget, time_left
from symbolic.core.domain import REAL
from symbolic.core.evidence import Point, Witness
from symbolic.core.goal import Goal, Prover
from symbolic.core.logic import FALSE, TRUE, AllOf, ForAll, Formula, HasValue, conjuncts
from symbolic.core.sums import Entry
from symbolic.integrals import closed_form
from symbolic.signs import candidate_points

Stage = Callable[[], Witness | None]

_QUICK_SECONDS = 0.5
_THOROUGH_SECONDS = 60
_LONGEST_LIST = 3


def find_counterexample(goal: Goal, prover: Prover, thorough: bool) -> Witness | None:
    """A certified counterexample. The quick pass takes milliseconds; the thorough one, up to the budget."""
    with budget(_THOROUGH_SECONDS if thorough else _QUICK_SECONDS):
        goal = at_any_index(goal)
        uses = unspecified_in(AllOf(*goal.hypotheses, goal.claim))
        choices = list(combinations(uses)) if uses else [{}]
        searches = [_Search(goal, prover, length, choice) for choice in choices for length in lengths(goal)]
        if not uses:
            found = first(search.glance() for search in searches)
            return found or (_in_turn([search.exhaust for search in searches]) if thorough else None)
        if thorough:
            return _in_turn([*(s.skim for s in searches), *(s.delve for s in searches)], share=0.25)
        with budget(_QUICK_SECONDS / 5):
            return first(search.glance() for search in searches[:2])
    return None


def find_example(goal: Goal, prover: Prover) -> Point | None:
    """A certified point of the domains that meets the hypotheses."""
    witness = find_counterexample(goal.asking(FALSE), prover, thorough=True)
    return None if witness is None else witness.point


def likely_counterexample(goal: Goal) -> Mapping[Symbol, Rational] | None:
    """A point at which ball arithmetic finds the goal false, in about twenty tries. It is not certified."""
    # Lemmas and statements that something exists are taken to hold.
    hypotheses = (h for h in goal.hypotheses if not isinstance(h, ForAll | HasValue))
    whole = AllOf(*hypotheses, goal.claim.negated())
    if is_estimated(whole) or unspecified_in(whole) or whole.has(Entry):
        return None
    if sum(map(is_equation, conjuncts(whole))) > 4:
        return None
    region = Region({s: goal.domain(s) for s in sorted(whole.free_symbols, key=str)}, (), whole)
    for landscape in map(Landscape, islice(region.branches(), 3)):
        with ctx.workprec(landscape.bits):
            for position in () if landscape.is_heavy else _few_positions(landscape.axes):
                sight = landscape.sight(position)
                if sight.admitted == sight.aim == Status.YES:
                    return landscape.point(position)
    return None


def _few_positions(axes: list[Axis]) -> Iterator[Position]:
    """The plainest points, then scattered ones with no ties between their coordinates."""
    rng = Random(SEED)
    yield from islice(positions(axes, rng, thorough=False), 10 if len(axes) == 1 else 6)
    if all(axis.simple for axis in axes):
        for _ in range(min(5 * len(axes), 14)):
            yield tuple(axis.random(rng, 1.7, digits=3) for axis in axes)


def lengths(goal: Goal) -> list[int]:
    """The lengths of lists to try; 0 if the goal has none."""
    has_lists = any(isinstance(symbol, Entry) for symbol in goal.symbols)
    return list(range(1, _LONGEST_LIST + 1)) if has_lists else [0]


def failures(goal: Goal, length: int, families: Mapping[str, Expr]) -> Region:
    """Where the goal fails, over scalar symbols: its own, inner points, and the families' coefficients."""

    def concrete(formula: Formula) -> Formula:
        return written_out(_integrated(realise(formula, dict(families))) if families else formula, length)

    claim = opened(goal.claim, goal.symbols, slopes=True)
    conditions = conjuncts(AllOf(*map(concrete, goal.hypotheses)))
    symbols = goal.asking(claim).symbols
    coefficients = sorted(_coefficients(goal, families), key=str)
    domains = {entry: goal.domain(symbol) for symbol in symbols for entry in entries(symbol, length)}
    domains |= dict.fromkeys(coefficients, REAL)
    return Region(domains, conditions, concrete(claim).negated(), frozenset(coefficients))


def _coefficients(goal: Goal, families: Mapping[str, Expr]) -> set[Symbol]:
    uses = unspecified_in(AllOf(*goal.hypotheses, goal.claim)) if families else ()
    return {symbol for use in uses for symbol in families[use.name].free_symbols - set(use.parameters)}


def _integrated(formula: Formula) -> Formula:
    """With integrals of polynomials worked out, which spares the search a quadrature at every point."""

    def is_easy(node: Expr) -> bool:
        ends_finite = isinstance(node, Integral) and not any(end.is_infinite for end in node.limits[0])
        return ends_finite and bool(node.function.is_polynomial(*node.variables))

    return formula.replace(is_easy, lambda integral: integral.doit(deep=False))


def _in_turn(stages: list[Stage], share: float = 0) -> Witness | None:
    """Each stage may use its part of what time is left, or `share` of it if that is more."""
    for index, stage in enumerate(stages):
        with budget(time_left() * max(share, 1 / (len(stages) - index))):
            if found := stage():
                return found
    return None


class _Search:
    """The search for one length of the lists and one family for each unspecified function."""

    def __init__(self, goal: Goal, prover: Prover, length: int, families: Mapping[str, Expr]) -> None:
        self._goal, self._prover, self._length, self._families = goal, prover, length, families
        self._opened = goal.asking(opened(goal.claim, goal.symbols))
        self._hunts: list[Hunt] = []
        self._closed_forms: dict[Expr, Expr] = {}

    def _region(self) -> Region:
        region = failures(self._goal, self._length, self._families)
        conditions = tuple(part.xreplace(self._closed_forms) for part in region.conditions)
        return replace(region, conditions=conditions, aim=region.aim.xreplace(self._closed_forms))

    def _find_closed_forms(self) -> None:
        """They are far quicker to evaluate than integrals. A witness is still certified on the original."""
        region = self._region()
        context = Goal(TRUE, region.domains, region.conditions)
        for integral in sorted(region.aim.atoms(Integral), key=str):
            varies = integral.free_symbols and integral.free_symbols <= region.domains.keys()
            if varies and (found := closed_form(integral, context, self._prover)):
                self._closed_forms[integral] = found[0]

    def _judge(self, thorough: bool) -> Judge:
        def certifier(functions: Mapping[str, Expr]) -> Certifier:
            return Certifier(self._opened, self._prover, functions, self._length, thorough)

        if not self._families:
            return certifier({}).witness
        coefficients = _coefficients(self._goal, self._families)

        def judge(point: dict[Symbol, Expr]) -> Witness | None:
            values = {symbol: point[symbol] for symbol in coefficients}
            return certifier({n: substitute(f, values) for n, f in self._families.items()}).witness(point)

        return judge

    def glance(self) -> Witness | None:
        region = self._region()
        if is_estimated(region.aim) or sum(map(is_equation, region.conditions)) > 6:
            return None
        judge = self._judge(thorough=False)
        hunts = (Hunt(Landscape(branch), judge, thorough=False) for branch in region.branches())
        return first(hunt.sweep() or hunt.probe() for hunt in hunts)

    def skim(self) -> Witness | None:
        return self._sweep(0.3)

    def delve(self) -> Witness | None:
        return first(hunt.sweep() or hunt.refine(2) for hunt in self._hunts)

    def _sweep(self, share: float) -> Witness | None:
        judge = self._judge(thorough=True)
        self._hunts = [Hunt(Landscape(branch), judge, thorough=True) for branch in self._region().branches()]
        return _in_turn([partial(hunt.sweep, share) for hunt in self._hunts])

    def exhaust(self) -> Witness | None:
        # Closed forms only save time, so a failure to find one must not end the search.
        with budget(min(1, time_left() / 4)), suppress(Exception):
            self._find_closed_forms()
        region = self._region()
        sweep, solver = partial(self._sweep, 1), partial(self._ask_solver, region)
        # Many variables tied by equations are beyond sampling, and are what the solver is good at.
        tangled = len(region.domains) > 6 and len(region.conditions) > 4
        stages: list[Stage] = [solver, sweep] if tangled else [sweep]
        stages += [
            partial(self._try_blindly, region),
            self._refine,
            self._vary,
            partial(self._bisect, region),
        ]
        return _in_turn(stages if tangled else [*stages, solver], share=0.8 if tangled else 0.4)

    def _refine(self) -> Witness | None:
        return _in_turn([partial(hunt.refine, 12) for hunt in self._hunts])

    def _vary(self) -> Witness | None:
        """Other coordinates for the same region, then its slices."""
        judge = self._judge(thorough=True)

        def search(region: Region, turn: int) -> Witness | None:
            hunt = Hunt(Landscape(region, turn), judge, thorough=True)
            return hunt.sweep(0.2) or hunt.refine(3)

        return _in_turn([partial(search, *variant) for variant in self._variants()], share=0.3)

    def _variants(self) -> Iterator[tuple[Region, int]]:
        for hunt in self._hunts:
            region = hunt.landscape.region
            if (slack := region.with_slacks()) != region:
                yield from ((slack, turn) for turn in range(2))
            if len(hunt.landscape.unsolved) > 1:
                with budget(time_left() / 4):
                    region = region.triangular()
                yield region, 0
            if hunt.landscape.solved:
                yield from ((region, turn) for turn in range(1, min(len(region.domains), 4)))
            yield from ((cut, 0) for cut in islice(region.cuts(), 12))

    def _try_blindly(self, region: Region) -> Witness | None:
        """An estimate can mislead, so the simplest points go to the prover whatever it says."""
        if not any(map(is_estimated, (*region.conditions, region.aim))) and region.domains:
            return None
        landscape, judge = Landscape(region), self._judge(thorough=True)
        with ctx.workprec(landscape.bits):
            simplest = dict.fromkeys(islice(positions(landscape.axes, Random(SEED), thorough=False), 12))
        return _in_turn([partial(judge, landscape.point(position)) for position in simplest], share=0.5)

    def _bisect(self, region: Region) -> Witness | None:
        """Where bisection gets stuck, there may be a dip too narrow for any sample to fall into."""
        if len(region.domains) != 1:
            return None
        with budget(0.5):
            point = suspect_point(Goal(region.aim.negated(), region.domains, region.conditions))
            return None if point is None else self._judge(thorough=True)(dict(point))
        return None

    def _ask_solver(self, region: Region) -> Witness | None:
        judge = self._judge(thorough=True)
        goal = Goal(region.aim.negated(), region.domains, region.conditions)
        absent = {
            s: Axis(s, domain, ()).simple[0] for s, domain in region.domains.items() if s not in goal.symbols
        }
        for model in islice(candidate_points(goal, self._prover), 12):
            point = {**absent, **model}
            for hunt in self._hunts:
                with ctx.workprec(hunt.landscape.bits):
                    if found := hunt.visit([tuple(point[axis.symbol] for axis in hunt.landscape.axes)]):
                        return found
            if found := judge(point):
                return found
        return None
