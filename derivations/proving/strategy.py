"""The prover: it splits a goal at its connectives, and tries the methods on each part, cheap ones first."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from sympy import Expr, Rational, Symbol

from derivations.proving.methods import QUICK, THOROUGH, Entry, is_large_polynomial
from numeric import balls
from numeric.search import likely_counterexample
from symbolic.algebra.polynomials import Unwieldy
from symbolic.algebra.trees import is_uniform, symbols_of
from symbolic.core.binding import fresh_symbol
from symbolic.core.budget import allowance, budget, checkpoint, time_left
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal, Method, Step
from symbolic.core.logic import TRUE, AllOf, AnyOf, Compare, ForAll, HasValue
from symbolic.signs import candidate_points
from symbolic.signs.direct import prove_directly
from symbolic.sums import is_about_an_index, prove_at_an_index

RAISE = "DERIVATIONS_RAISE"
"""If this environment variable is set, a crash in a method is raised instead of counting as a failure."""

_SECONDS_WITH_NO_BUDGET = 30.0
_QUICK_SECONDS = 1.0
_SOLVER_SECONDS = 0.5
_LEAST_TURN = 0.2
_DEEPEST = 12
_DEEPEST_QUICK = 6

Prove = Callable[[Goal], Step | None]


class Strategy:
    def __init__(self) -> None:
        self.left: Goal | None = None
        """After a failure, the simplest part of the goal that was not proved."""
        self._proved: dict[Goal, Step] = {}
        self._failed: dict[tuple[Goal, bool], tuple[float, Goal | None]] = {}
        """For a goal and whether the attempt was quick: the time that was not enough, and what was left."""
        self._active: dict[bool, list[Goal]] = {True: [], False: []}
        self._points: dict[Goal, Mapping[Symbol, Rational] | None] = {}
        self._bounds: dict[Expr, tuple[Expr, Expr]] = {}

    def prove(self, goal: Goal) -> Step | None:
        if time_left() < math.inf:
            return self._remembered(goal, False)
        with budget(_SECONDS_WITH_NO_BUDGET):
            return self._remembered(goal, False)
        return None

    def prove_quickly(self, goal: Goal) -> Step | None:
        return self._remembered(goal, True)

    def bounds(self, expr: Expr, box: Mapping[Symbol, Domain]) -> tuple[Expr, Expr]:
        if box:
            return balls.bounds(expr, box)
        if expr not in self._bounds:
            self._bounds[expr] = balls.bounds(expr, box)
        return self._bounds[expr]

    def sign(self, constant: Expr) -> int | None:
        return balls.sign(constant)

    def likely_counterexample(self, goal: Goal) -> Mapping[Symbol, Rational] | None:
        if goal not in self._points:
            point = None
            with _surviving():
                point = likely_counterexample(goal)
            self._points[goal] = point
        return self._points[goal]

    def _remembered(self, goal: Goal, quick: bool) -> Step | None:
        checkpoint()
        if goal in self._proved:
            return self._proved[goal]
        active, allowed = (
            self._active[quick],
            min(time_left(), allowance(_QUICK_SECONDS) if quick else math.inf),
        )
        spent, left = self._failed.get((goal, quick), (0.0, None))
        if allowed < 2 * spent or goal in active or len(active) >= (_DEEPEST_QUICK if quick else _DEEPEST):
            self.left = self.left if quick else left or goal
            return None
        depth = len(active)
        try:
            active.append(goal)
            step = self._split(goal, quick)
        finally:
            del active[depth:]
        if step is None:
            self._failed[goal, quick] = allowed, self.left
        else:
            self._proved[goal] = step
        return step

    def _split(self, goal: Goal, quick: bool) -> Step | None:
        claim, prove = goal.claim, self.prove_quickly if quick else self.prove
        if claim == TRUE or claim in goal.hypotheses:
            return Step("trivially" if claim == TRUE else "by hypothesis", claim)
        if is_about_an_index(goal):
            return prove_at_an_index(goal, prove, self.prove_quickly)
        if not quick and len(self._active[False]) == 1 and self._solver_refutes(goal):
            self.left = goal
            return None
        if isinstance(claim, AllOf):
            return _each_part(goal, prove)
        if isinstance(claim, ForAll):
            variable = fresh_symbol(claim.variable.name, {*goal.symbols, *goal.domains})
            step = prove(goal.asking(claim.body.at({claim.variable: variable})))
            return step and Step(f"for any {variable}", claim, (step,))
        if quick:
            return self._quickly(goal)
        if step := self.prove_quickly(goal):
            return step
        self.left = goal
        if self._seems_false(goal):
            return None
        if isinstance(claim, AnyOf) and claim.args and (step := self._some_part(goal)):
            return step
        return self._by_methods(goal)

    def _quickly(self, goal: Goal) -> Step | None:
        claim = goal.claim
        if isinstance(claim, AnyOf) and claim.args:
            if step := self._attempt(prove_directly, goal.asking(claim.args[0]), allowance(_QUICK_SECONDS)):
                return step
            if not isinstance(claim.args[-1], Compare) and (step := _one_part(goal, -1, self.prove_quickly)):
                return step
        elif step := self._attempt(prove_directly, goal, allowance(_QUICK_SECONDS)):
            return step
        if self._seems_false(goal):
            return None
        return next(
            filter(
                None,
                (
                    self._attempt(entry.method, goal, allowance(entry.seconds))
                    for entry in QUICK
                    if entry.suits(goal)
                ),
            ),
            None,
        )

    def _seems_false(self, goal: Goal) -> bool:
        # The search does not look at universal hypotheses, and one with parameters may rule its point out.
        if any(isinstance(part, ForAll) and symbols_of(part) for part in goal.hypotheses):
            return False
        return self.likely_counterexample(goal) is not None

    def _solver_refutes(self, goal: Goal) -> bool:
        """Sampling seldom meets the hypotheses of a large polynomial problem, but the solver may."""
        if is_large_polynomial(goal) and not self.prove_quickly(goal):
            with budget(min(_SOLVER_SECONDS, 0.15 * time_left())), _surviving():
                failure = AllOf(
                    *(goal.domain(s).contains(s) for s in goal.symbols),
                    *goal.hypotheses,
                    goal.claim.negated(),
                )
                return any(balls.truth(failure, point) for point in candidate_points(goal, self))
        return False

    def _some_part(self, goal: Goal) -> Step | None:
        """An implication by its conclusion; failing that, any one alternative."""
        count, step = len(goal.claim.args), None
        with budget(0.7 * time_left()):
            step = _one_part(goal, count - 1, self.prove)
        left = self.left
        for position in range(count - 1):
            with budget(0.4 * time_left()):
                step = step or _one_part(goal, position, self.prove)
        self.left = left
        return step

    def _by_methods(self, goal: Goal) -> Step | None:
        """Each method gets a short turn. Those that ran out of time then share what is left."""
        entries = [entry for entry in THOROUGH if entry.suits(goal)]
        left, growth = self.left, 1.0
        try:
            while entries:
                unfinished: dict[Method, Entry] = {}
                for entry in entries:
                    seconds = min(growth * entry.seconds, entry.share * time_left())
                    seconds = time_left() if entry is entries[-1] and not unfinished else seconds
                    before, self.left = time_left(), None
                    if step := self._attempt(entry.method, goal, seconds):
                        return step
                    if entry.reduces and left is goal:
                        left = self.left or goal
                    if before - time_left() > 0.6 * seconds:
                        unfinished.setdefault(entry.method, entry)
                if len(entries) == 1 or time_left() < _LEAST_TURN:
                    break
                entries, growth = list(unfinished.values()), 6 * growth
            return None
        finally:
            self.left = left

    def _attempt(self, method: Method, goal: Goal, seconds: float) -> Step | None:
        with budget(seconds), _surviving():
            return method(goal, self)
        return None


@contextmanager
def _surviving() -> Iterator[None]:
    """A method that cannot cope, or crashes, has merely failed."""
    try:
        yield
    except Unwieldy:
        pass
    except Exception:
        # A timer that fires inside a library can come back as any exception.
        checkpoint()
        if os.environ.get(RAISE):
            raise


def _each_part(goal: Goal, prove: Prove) -> Step | None:
    steps, known = [], goal
    for part in goal.claim.args:
        if (step := prove(known.asking(part))) is None:
            return None
        steps.append(step)
        known = known.assuming(part) if part.has(HasValue) else known
    return Step("each part holds", goal.claim, tuple(steps))


def _one_part(goal: Goal, position: int, prove: Prove) -> Step | None:
    """Prove one alternative where those before it fail."""
    earlier = AnyOf(*goal.claim.args[:position])
    if not is_uniform(earlier, goal):
        return None
    step = prove(goal.assuming(earlier.negated()).asking(goal.claim.args[position]))
    if step is None or not position:
        return step
    return Step("supposing the other alternatives fail", goal.claim, (step,))
