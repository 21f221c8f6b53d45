"""Inequalities turned into simpler ones: by factoring, and by undoing an increasing function."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from flint import fmpq
from sympy import Integral, atan, exp, log

from symbolic.algebra.exponentials import log_of_ratio
from symbolic.algebra.field import Application
from symbolic.algebra.knowledge import MINUS, NOT_MINUS, NOT_PLUS, PLUS, Signs, raised, times
from symbolic.algebra.normal_form import plain_reader
from symbolic.algebra.polynomials import RING, Poly, Ratio, coefficients, degree, support
from symbolic.algebra.reading import OPS, Reader
from symbolic.algebra.trees import is_rational_function, is_real_valued, is_uniform, size, symbols_of
from symbolic.core.applied import Root
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import SIGNS, Compare
from symbolic.core.special import Phi
from symbolic.core.sums import Total
from symbolic.signs.cases import every, in_cases


@dataclass(frozen=True)
class Margin:
    """An inequality, as `value > 0` or `value >= 0`, in a field."""

    goal: Goal
    reader: Reader
    value: Ratio
    op: str

    @staticmethod
    def of(goal: Goal, prover: Prover) -> "Margin | None":
        claim = goal.claim
        if not isinstance(claim, Compare) or claim.op in ("==", "!=") or not is_real_valued(claim):
            return None
        reader = plain_reader(goal, prover)
        value = reader.read(claim.difference)
        return Margin(goal, reader, value if ">" in claim.op else -value, claim.op.replace("<", ">"))

    def asking(self, value: Ratio, op: str = "") -> Goal:
        return self.goal.asking(Compare(self.reader.factored(value), op or self.op, 0))

    def core(self) -> Poly | None:
        """The one factor whose sign is in doubt, with the sign that the claim needs to be positive."""
        known, rest = self.reader.knowledge.undecided(self.value)
        if len(rest) != 1 or rest[0][1] != 1 or known not in (PLUS, MINUS):
            return None
        return rest[0][0] if known == PLUS else -rest[0][0]


def prove_nonzero(goal: Goal, prover: Prover) -> Step | None:
    claim = goal.claim
    if isinstance(claim, Compare) and claim.op == "!=":
        for op in "><":
            if step := prover.prove(goal.asking(Compare(claim.left, op, claim.right))):
                return Step("it keeps one sign", claim, (step,))
    return None


def prove_by_factors(goal: Goal, prover: Prover) -> Step | None:
    """Find the sign of each factor. If a simple one takes both signs, split on it."""
    if (margin := Margin.of(goal, prover)) is None:
        return None
    reader, wanted = margin.reader, frozenset(SIGNS[margin.op])
    signs, rest = reader.knowledge.undecided(margin.value)
    if (core := margin.core()) is not None:
        simpler = margin.asking(Ratio(core))
        # The methods of this package find the core by themselves; the others have to be handed it.
        for_others = goal.claim.has(Root, Integral, Total) and size(simpler.claim) < size(goal.claim)
        is_divisor = not margin.value.bottom % core
        shorter = for_others or is_divisor or symbols_of(simpler.claim) < symbols_of(goal.claim)
        step = prover.prove(simpler) if shorter and simpler.claim != goal.claim else None
        return step and Step("its other factors keep one sign", goal.claim, (step,))
    steps = []
    rest.sort(key=lambda factor: (-factor[1], len(factor[0]), size(reader.expr(factor[0]))))
    for position, (part, n) in enumerate(rest):
        if n == 2:
            options = [] if 0 in wanted else [frozenset({-1, 1})]
        elif position == len(rest) - 1:
            options = [times(wanted, signs - {0})]
        else:
            options = [PLUS, MINUS] + [NOT_MINUS, NOT_PLUS] * (0 in wanted)
        found = _first_sign(margin, part, options, prover)
        if found is None and options:
            return None if n == 2 or position == len(rest) - 1 else _split_on(margin, part, prover)
        signs = times(signs, raised(found[0], n) if found else NOT_MINUS)
        steps += [found[1]] if found else []
    return Step("by the signs of its factors", goal.claim, tuple(steps)) if signs <= wanted else None


def _first_sign(
    margin: Margin, part: Poly, options: list[Signs], prover: Prover
) -> tuple[Signs, Step] | None:
    goals = [(signs, margin.asking(Ratio(part), OPS[signs])) for signs in options if signs in OPS]
    for prove in (prover.prove_quickly, prover.prove):
        for signs, goal in goals:
            if step := prove(goal):
                return signs, step
    return None


def _split_on(margin: Margin, part: Poly, prover: Prover) -> Step | None:
    conditions = [margin.asking(Ratio(part), op).claim for op in (">", "<", "==")]
    if not is_uniform(conditions[0], margin.goal) or any(c in margin.goal.hypotheses for c in conditions):
        return None
    return in_cases("by cases", margin.goal, [(c, margin.goal.assuming(c)) for c in conditions], prover)


def prove_by_inverting(goal: Goal, prover: Prover) -> Step | None:
    """Compare the arguments of an increasing function, or the logarithms of two products."""
    return _by_routes(goal, prover, _arguments, _logarithms, partial(_squares, algebraic=False))


def prove_by_squaring(goal: Goal, prover: Prover) -> Step | None:
    return _by_routes(goal, prover, partial(_squares, algebraic=True))


def _by_routes(goal: Goal, prover: Prover, *routes: Callable[[Margin, Poly], "Route"]) -> Step | None:
    margin = Margin.of(goal, prover)
    if margin is None or (core := margin.core()) is None:
        return None
    for route in routes:
        for reason, needs in route(margin, core):
            plausible = all(prover.likely_counterexample(need) is None for need in needs)
            if plausible and (steps := every(map(prover.prove, needs))):
                return Step(reason, goal.claim, steps)
    return None


Route = Iterator[tuple[str, list[Goal]]]


def _arguments(margin: Margin, core: Poly) -> Route:
    reader = margin.reader
    for head, argument, value in ((Phi, 0, fmpq(1, 2)), (atan, 0, 0), (log, 1, 0), (exp, 0, 1)):
        uses = [use for use in reader.applications if use.head is head]
        uses += [Application(Phi, (-use.arguments[0],), -use.value + 1) for use in uses if head is Phi]
        for first, second in combinations(
            [*uses, Application(head, (Ratio.of(argument),), Ratio.of(value))], 2
        ):
            gap = reader.reduced(first.value - second.value)
            known, rest = reader.knowledge.undecided(gap)
            if len(rest) == 1 and rest[0][1] == 1 and rest[0][0] in (core, -core) and known in (PLUS, MINUS):
                way = 1 if (known == PLUS) == (rest[0][0] == core) else -1
                yield (
                    f"{head.__name__} increases",
                    [margin.asking((first.arguments[0] - second.arguments[0]) * way)],
                )
                return


def _logarithms(margin: Margin, core: Poly) -> Route:
    reader = margin.reader
    is_product = not any(isinstance(reader.atoms[index], log | Phi) for index in support(core))
    if is_product and (value := log_of_ratio(reader, core)) is not None:
        yield "by taking logarithms", [margin.asking(value)]


def _squares(margin: Margin, core: Poly, algebraic: bool) -> Route:
    """A + B r, for a square root r: the term that is positive must have the larger square."""
    reader = margin.reader
    for index in sorted(support(core), reverse=True):
        atom = reader.atoms[index]
        if (
            reader.rules.get(index, (0,))[0] == 2
            and atom.is_Pow
            and not atom.is_number
            and degree(core, index) == 1
            and is_rational_function(atom.base) == algebraic
        ):
            plain, factor = coefficients(core, index)
            rooted = Ratio(factor * RING.gen(index))
            for high, low in ((rooted, Ratio(plain)), (Ratio(plain), rooted)):
                squares, adverse = margin.asking(high * high - low * low), margin.asking(low, "<").claim
                if not reader.signs(low) <= NOT_PLUS and is_uniform(adverse, margin.goal):
                    squares = squares.assuming(adverse)
                yield "by comparing squares", [margin.asking(high), squares]
            return
