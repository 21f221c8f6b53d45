"""The open interval over which one variable moves while the others stand still."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import Basic, Expr, S, Symbol

from symbolic.algebra.normal_form import plain_reader
from symbolic.algebra.polynomials import Unwieldy
from symbolic.algebra.trees import is_real_valued, is_uniform, open_parts, symbols_of
from symbolic.algebra.variables import implied_by_value, solutions
from symbolic.core.domain import REAL, Domain, between
from symbolic.core.goal import Goal, Prover
from symbolic.core.logic import MIRROR, TRUE, Compare, Formula
from symbolic.definedness import needs_of


@dataclass(frozen=True)
class End:
    value: Expr
    closed: bool


@dataclass(frozen=True)
class Stretch:
    """At each point of `context`, which does not mention the variable, low < high."""

    variable: Symbol
    low: Expr
    high: Expr
    context: Goal
    whole: Domain = REAL
    """An interval with constant ends that is known to hold it."""
    cuts: int = field(default=0, compare=False)
    """How many times a longer stretch was cut to leave this one."""

    @cached_property
    def hull(self) -> Domain:
        low = self.low if self.low.is_number else self.whole.low
        return Domain(low, self.high if self.high.is_number else self.whole.high)

    @cached_property
    def inside(self) -> Goal:
        low = S.NegativeInfinity if self.low.is_number else self.low
        high = S.Infinity if self.high.is_number else self.high
        domains = {**self.context.domains, self.variable: self.hull}
        return replace(self.context, domains=domains).assuming(between(self.variable, low, high))

    def cut_at(self, point: Expr) -> tuple["Stretch", "Stretch"]:
        """The point must be inside."""
        shorter = replace(self, whole=self.hull, cuts=self.cuts + 1)
        return replace(shorter, high=point), replace(shorter, low=point)

    def placed(self, claim: Formula, t: Expr) -> Formula:
        """The claim at the point that a number in (0, 1) stands for, so that sampling needs no hypothesis."""
        if self.low.is_infinite and self.high.is_infinite:
            point = 1 / (1 - t) - 1 / t
        elif self.low.is_infinite or self.high.is_infinite:
            point = self.high - (1 - t) / t if self.low.is_infinite else self.low + t / (1 - t)
        else:
            point = self.low + t * (self.high - self.low)
        return claim.at({self.variable: point})

    def assuming(self, *hypotheses: Formula) -> "Stretch":
        return replace(self, context=self.context.assuming(*hypotheses), cuts=self.cuts + 1)


def stretch_of(goal: Goal, x: Symbol, prover: Prover) -> tuple[Stretch, End, End] | None:
    """An interval that holds every value that the goal allows x, but perhaps for closed ends.

    Hypotheses on x that are not bounds are dropped, so nothing may be assumed to have a value on it.
    """
    domain = goal.domain(x)
    bounds = {">": [End(domain.low, domain.low_closed)], "<": [End(domain.high, domain.high_closed)]}
    about = [hypothesis for hypothesis in goal.hypotheses if x in symbols_of(hypothesis)]
    if not is_uniform(x, goal) or any(isinstance(h, Compare) and h.op == "==" for h in about):
        return None
    for hypothesis in about:
        for side, end in _bounds(hypothesis, x, goal, prover):
            bounds[side].append(end)
    low, high = (_tightest(bounds[side], side, goal, prover) for side in "><")
    kept = [hypothesis for hypothesis in goal.hypotheses if hypothesis not in about]
    context = Goal(TRUE, {symbol: domain for symbol, domain in goal.domains.items() if symbol != x})
    if about:
        finite = {side: [end for end in ends if not end.value.is_infinite] for side, ends in bounds.items()}
        pairs = [
            Compare(a.value, "<=" if a.closed and b.closed and (a, b) != (low, high) else "<", b.value)
            for a in finite[">"]
            for b in finite["<"]
        ]
        # The dropped hypotheses may be what gave the rest a value.
        first = goal.hypotheses.index(about[0])
        context = context.assuming(*kept[:first])
        for part in (*kept[first:], *_parts_free_of(goal.claim, x), low.value, high.value, *pairs):
            for formula in (*implied_by_value(part), *([part] if isinstance(part, Formula) else [])):
                if formula in kept or not prover.prove_quickly(context.asking(formula)):
                    context = context.assuming(formula)
    return Stretch(x, low.value, high.value, context.assuming(*kept)), low, high


def _parts_free_of(claim: Formula, x: Symbol) -> list[Basic]:
    parts = [
        part
        for part in open_parts(claim)
        if isinstance(part, Expr) and part.args and x not in symbols_of(part)
    ]
    return [part for part in parts if not any(part in other.args for other in parts)]


def _bounds(hypothesis: Formula, x: Symbol, goal: Goal, prover: Prover) -> Iterator[tuple[str, End]]:
    if not isinstance(hypothesis, Compare) or hypothesis.op == "!=" or not is_real_valued(hypothesis):
        return
    closed = "=" in hypothesis.op
    for side, other, op in (
        (hypothesis.left, hypothesis.right, hypothesis.op),
        (hypothesis.right, hypothesis.left, MIRROR[hypothesis.op]),
    ):
        if side == x and x not in symbols_of(other) and is_uniform(other, goal):
            yield op[0], End(other, closed)
            return
    try:
        reader = plain_reader(replace(goal, hypotheses=()), prover)
        value = solutions(reader, reader.read(hypothesis.difference), x)
    except Unwieldy:
        return
    if (
        value is None
        or not is_uniform(value, goal)
        or not all(prover.prove_quickly(goal.asking(need)) for need in needs_of(value))
    ):
        return
    for side in "><":
        if prover.prove_quickly(goal.asking(Compare(x, side + "=" * closed, value))):
            yield side, End(value, closed)


def _tightest(ends: list[End], side: str, goal: Goal, prover: Prover) -> End:
    """Any of the bounds will do. One that another is known to beat is passed over."""
    best = ends[0]
    for end in ends[1:]:
        beaten = "=" if end.closed or not best.closed else ""
        if best.value.is_infinite or not prover.prove_quickly(
            goal.asking(Compare(best.value, side + beaten, end.value))
        ):
            best = end
    return best
