"""A function of one variable on an open interval, and the questions put to the prover about it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

from sympy import Basic, Expr, Integral, S, Symbol

from symbolic.algebra.normal_form import is_zero
from symbolic.core.applied import Root, unspecified_in
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.budget import budget, time_left
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import FALSE, TRUE, Compare, ForAll, Formula, HasValue, conjuncts
from symbolic.core.shapes import Eventually, Limit, Monotone, RootCount
from symbolic.definedness import requirements
from symbolic.limits import limit_of, prove_limits
from symbolic.limits.regularity import continuous, smooth
from symbolic.real import real_derivative
from symbolic.shapes.charts import ANY_SIGN, Finding
from symbolic.shapes.structure import parts

_ROUNDS = ((False, 1), (False, 3), (True, 1), (True, 4))
"""Whether trials get every method, and how many derivatives deep a chart is sought."""
_NOT_REAL = (S.ImaginaryUnit, S.ComplexInfinity, S.NaN)
_TRIAL_SECONDS = 2.0
_EXPANSION_SECONDS = 0.7
_TRIAL_SHARE = 0.3


class Enquiry:
    """The prover, with answers remembered. Most questions are trials, which only get the cheap methods
    until the enquiry turns thorough."""

    def __init__(self, prover: Prover) -> None:
        self.prover = prover
        self.thorough, self.depth = _ROUNDS[0]
        self.hopeless = False
        """Set when the claim looks false, so that no more effort is spent on it."""
        self._answers: dict[Hashable, Any] = {}

    def in_rounds(self, attempt: Callable[[], Step | None]) -> Step | None:
        """Repeat the attempt with ever more effort."""
        for self.thorough, self.depth in _ROUNDS:
            if (step := attempt()) or self.hopeless:
                return step
        return None

    def remembered(self, question: Hashable, answer: Callable[[], Any]) -> Any:
        if question not in self._answers:
            self._answers[question] = answer()
        return self._answers[question]

    def quickly(self, goal: Goal) -> Step | None:
        if goal.claim == TRUE or goal.claim in goal.hypotheses:
            return Step("by hypothesis", goal.claim)
        if goal.claim == FALSE:
            return None
        return self.remembered(("quickly", goal), lambda: self.prover.prove_quickly(goal))

    def insist(self, goal: Goal) -> Step | None:
        """Every method, for a share of the time left."""
        return self.quickly(goal) or self.remembered(("fully", goal), lambda: self._fully(goal))

    def trial(self, goal: Goal) -> Step | None:
        return self.insist(goal) if self.thorough else self.quickly(goal)

    def _fully(self, goal: Goal) -> Step | None:
        with budget(min(_TRIAL_SECONDS, _TRIAL_SHARE * time_left())):
            return self.prover.prove(goal)
        return None

    def vanishes(self, value: Expr, goal: Goal) -> bool:
        """Whether it is zero wherever it has a value."""
        if value.has(*_NOT_REAL):
            return False
        return self.remembered(("vanishes", value, goal), lambda: is_zero(value, goal, self.prover))

    def has_value(self, value: Expr | Formula, goal: Goal) -> bool:
        """Whether an expression that was only suggested is a real number at every point of the goal."""
        if value.has(*_NOT_REAL, Limit) or _holds_infinity(value):
            return False
        return all(
            self.trial(goal.assuming(need.guard).asking(need.condition)) for need in requirements(value)
        )

    def strict_sign(self, value: Expr, goal: Goal) -> Finding | None:
        """The sign that `value` has at every point of the goal, if it is never 0."""
        if value.is_Rational or value in (S.Infinity, S.NegativeInfinity):
            return Finding(frozenset("+" if value > 0 else "-")) if value else None
        return self._first_sign(value, goal, {">": "+", "<": "-"})

    def sign(self, value: Expr, goal: Goal) -> Finding:
        """The signs that `value` may have at the points of the goal."""
        if value is S.Zero:
            return Finding(frozenset("0"))
        meanings = {"==": "0", ">=": "0+", "<=": "-0"}
        if any(isinstance(hypothesis, Compare) and hypothesis.op == "!=" for hypothesis in goal.hypotheses):
            meanings["!="] = "-+"
        return self.strict_sign(value, goal) or self._first_sign(value, goal, meanings) or Finding(ANY_SIGN)

    def _first_sign(self, value: Expr, goal: Goal, meanings: dict[str, str]) -> Finding | None:
        for attempt in (self.quickly, self.trial):
            for op, signs in meanings.items():
                asked = goal.asking(Compare(value, op, 0))
                if (self.thorough or not self._doubtful(asked)) and (step := attempt(asked)):
                    return Finding(frozenset(signs), (step,))
        return None

    def _doubtful(self, goal: Goal) -> bool:
        """Whether the claim seems false without the hypotheses that are too slow to sample."""
        light = tuple(h for h in goal.hypotheses if not _is_slow_to_sample(h))
        if light == goal.hypotheses or goal.claim.has(Root):
            return False
        if any(isinstance(h, ForAll) and h.free_symbols and not h.has(HasValue) for h in goal.hypotheses):
            return False
        return self.prover.likely_counterexample(replace(goal, hypotheses=light)) is not None


def _holds_infinity(value: Basic) -> bool:
    """Whether an infinity stands as a number, and not as the end of a range."""
    return any(part in (S.Infinity, S.NegativeInfinity) for part in parts(value, Expr))


def _is_slow_to_sample(hypothesis: Formula) -> bool:
    """A bound by a root is an exception: no sign on an interval can be judged without its ends."""
    if isinstance(hypothesis, Compare) and hypothesis.left.is_Symbol and isinstance(hypothesis.right, Root):
        return False
    return hypothesis.has(Root, Limit, RootCount, Monotone)


@dataclass(frozen=True)
class Curve:
    """`body` as a function of `variable` on (low, high), at each point of `context`.

    The variable is not free in the context, whose claim is TRUE.
    """

    body: Expr
    variable: Symbol
    low: Expr
    high: Expr
    context: Goal
    enquiry: Enquiry

    @classmethod
    def of(cls, shape: Monotone | RootCount, goal: Goal, enquiry: Enquiry) -> "Curve":
        variable = fresh_symbol(shape.variable.name, {*goal.symbols, *shape.free_symbols})
        body = substitute(shape.body, {shape.variable: variable})
        return cls(body, variable, shape.low, shape.high, goal.asking(TRUE), enquiry)

    def monotone(self, op: str) -> Monotone:
        return Monotone(self.body, self.variable, self.low, self.high, op)

    def with_body(self, body: Expr) -> "Curve":
        return replace(self, body=body)

    def on(self, low: Expr, high: Expr) -> "Curve":
        return replace(self, low=low, high=high)

    def assuming(self, *hypotheses: Formula) -> "Curve":
        return replace(self, context=self.context.assuming(*hypotheses))

    @property
    def slope(self) -> "Curve":
        """Right only where the curve is smooth, which also lets the derivative pass into an integral."""
        derivative = Expr.diff if self.body.has(Integral) else real_derivative
        return self.with_body(derivative(self.body, self.variable))

    @property
    def is_constant(self) -> bool:
        return self.variable not in self.body.free_symbols

    @property
    def is_ground(self) -> bool:
        """Whether it has no parameters."""
        return not (self.monotone("<").free_symbols or unspecified_in(self.monotone("<")))

    @property
    def inside(self) -> Goal:
        """The context, with the variable ranging over the interval."""
        return self.context.ranging(self.variable, self.low, self.high, lambda end: end.is_number)

    def at(self, point: Expr) -> Expr:
        return substitute(self.body, {self.variable: point})

    def is_filled(self) -> Step | None:
        """That the interval is not empty."""
        return self.enquiry.insist(self.context.asking(ordered(self.low, "<", self.high)))

    def contains(self, point: Expr) -> Step | None:
        return self.enquiry.trial(self.context.asking(between(point, self.low, self.high)))

    def throughout(self, claim: Formula) -> Step | None:
        return self.enquiry.trial(self.inside.asking(claim))

    def strict_sign(self) -> Finding | None:
        return self.enquiry.strict_sign(self.body, self.context if self.is_constant else self.inside)

    def sign_at(self, point: Expr) -> Finding:
        return self.enquiry.sign(self.at(point), self.context)

    def smooth(self) -> Step | None:
        return self.meets(smooth(self.body, {self.variable}), "differentiable")

    def continuous(self) -> Step | None:
        return self.meets(continuous(self.body, {self.variable}), "continuous")

    def meets(self, conditions: Formula, quality: str) -> Step | None:
        goal, steps = self.inside, []
        if FALSE in conjuncts(conditions):
            return None
        for condition in conjuncts(conditions):
            if (step := self.enquiry.insist(goal.asking(condition))) is None:
                return None
            steps.append(step)
        return Step(f"it is {quality} on the whole interval", None, tuple(steps))

    def approach(self, end: int) -> tuple[Symbol, Expr, str]:
        """How the left (0) or right (1) end is neared: the variable, the point and the side."""
        return self.variable, (self.low, self.high)[end], "+-"[end]

    def limit(self, end: int) -> tuple[Expr, Step] | None:
        limit = Limit(self.body, *self.approach(end))
        return self.enquiry.remembered((limit, self.context), lambda: self._limit(limit))

    def _limit(self, limit: Limit) -> tuple[Expr, Step] | None:
        domains = {
            symbol: domain for symbol, domain in self.context.domains.items() if symbol != self.variable
        }
        with budget(min(_TRIAL_SECONDS, _TRIAL_SHARE * time_left())):
            return limit_of(limit, replace(self.context, domains=domains), self.enquiry.prover)
        return None

    def limit_sign(self, end: int) -> Finding:
        if (found := self.limit(end)) is None:
            return Finding(ANY_SIGN)
        return self.enquiry.sign(found[0], self.context).mapped(str, found[1])

    def sign_near(self, end: int) -> Finding | None:
        """The one sign that the function keeps close enough to an end."""
        limit = self.limit_sign(end)
        if limit.only in ("+", "-"):
            return limit
        if limit.only != "0" and not self.enquiry.thorough:
            return None
        return self.enquiry.remembered(("near", self, end), lambda: self._eventual_sign(end))

    def _eventual_sign(self, end: int) -> Finding | None:
        for op, sign in ((">", "+"), ("<", "-")):
            near = self.context.asking(Eventually(Compare(self.body, op, 0), *self.approach(end)))
            with budget(min(_EXPANSION_SECONDS, _TRIAL_SHARE * time_left())):
                if step := prove_limits(near, self.enquiry.prover):
                    return Finding(frozenset(sign), (step,))
        return None


def ordered(low: Expr, op: str, high: Expr) -> Formula:
    """`low op high` for ends that may be infinite, where op is "<" or "<="."""
    if low.is_Rational and high.is_Rational:
        return TRUE if (low < high if op == "<" else low <= high) else FALSE
    if low is S.NegativeInfinity or high is S.Infinity:
        return TRUE if op == "<=" or low != high else FALSE
    return FALSE if low is S.Infinity or high is S.NegativeInfinity else Compare(low, op, high)
