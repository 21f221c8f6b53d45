"""The order in which proof and refutation are tried, and how they share the time."""

import math
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from sympy import Integral

from derivations.checking import kernel
from derivations.checking.hinted import Guide
from derivations.checking.instances import specialised
from derivations.checking.result import Result
from derivations.proving.strategy import RAISE, Strategy
from numeric.certified_sympy import certified_signs
from numeric.search import certify, find_counterexample, find_example, sample
from symbolic.core.budget import budget, patience, time_left
from symbolic.core.evidence import Witness
from symbolic.core.goal import Goal, Problem, Requirement, Step
from symbolic.core.logic import FALSE, AllOf, Compare, ForAll, Formula, HasValue, conjuncts, implies, leaves
from symbolic.core.shapes import Monotone
from symbolic.definedness import problem_of
from symbolic.signs.atoms.solver import forget_earlier_problems

T = TypeVar("T")

# The claims of one paper share most of their side conditions. Proofs that rest on a lemma are not kept.
_PLAINLY_DEFINED: dict[Goal, Step] = {}
_MOST_REMEMBERED = 10_000
_PATIENCE = 8


def decide(
    problem: Problem,
    seconds: float,
    guide: Guide | None = None,
    suggestion: Mapping[Any, Any] | None = None,
    *,
    expect_false: bool = False,
    typeset: bool = False,
    search: bool = True,
) -> Result:
    """The verdict within `seconds` of processor time. `expect_false` only changes what is tried first.

    Tests turn `search` off, since a counterexample that is found first would hide an unsound proof.
    """
    start = time.process_time()
    forget_earlier_problems()
    attempt = _Attempt(problem, guide or Guide(), typeset)
    result = None
    with certified_signs(), budget(seconds):
        result = attempt.run(suggestion or {}, expect_false) if search else attempt.only_prove()
    result = result or Result("open", f"out of time after {seconds:g} s", subgoal=attempt.subgoal())
    return replace(result, seconds=time.process_time() - start)


def _within(share: float, work: Callable[[], T | None], most: float = math.inf) -> T | None:
    """The work's outcome, or None if it takes more than this share of the time left."""
    with budget(min(share * time_left(), most)):
        return work()
    return None


def _beyond(guard: Formula, goal: Goal) -> Formula:
    """The part of a guard that the goal's hypotheses do not already state."""
    return AllOf(*(part for part in conjuncts(guard) if part not in goal.hypotheses))


class _Attempt:
    def __init__(self, problem: Problem, guide: Guide, typeset: bool):
        self.problem, self.goal = problem, problem.goal
        self.guide, self.prover, self.typeset = guide, guide.prover, typeset
        self.defined: dict[Requirement, Step] = {}
        self.proof: Step | None = None
        self.failures: dict[str, None] = {}

    @property
    def pending(self) -> list[Requirement]:
        return [need for need in self.problem.requirements if need not in self.defined]

    def run(self, suggestion: Mapping[Any, Any], expect_false: bool) -> Result:
        # A claim that comes with its proof is most likely true, so the search waits for the proof to fail.
        written_out = bool(self.guide.hints) and not expect_false
        # Each stage has a share of the time left, and a cap in seconds that matters under a long time-out.
        stages: list[tuple[float, float, Callable[[], Result | None]]] = [
            (0.4, 20, lambda: self.try_point(suggestion)),
            (0.3, 10, self.define_quickly),
            (0 if written_out else 0.2, 2, lambda: self.find_undefined(thorough=False)),
            (0 if written_out else 0.15, 2, lambda: self.refute(thorough=False)),
            (0.6 if expect_false else 0, 10, lambda: self.refute(thorough=True)),
            (0.4, 4, self.define),
            (0.5, 3, lambda: self.find_undefined(thorough=True)),
            (0.7, 10 if written_out else 5, self.prove),
            (0.3 if written_out else 0, 2, lambda: self.find_undefined(thorough=False)),
            (0 if expect_false else 0.7, 3, lambda: self.refute(thorough=True)),
            (0.7, math.inf, self.prove_patiently),
            (0.6, math.inf, self.search_patiently),
        ]
        for share, most, stage in stages:
            if share and (result := self._surviving(share, stage, most)):
                return result
            if self.proof and not self.pending:
                return _within(0.5, self.contradiction) or self.proved()
        return _within(0.5, self.contradiction) or self.undecided()

    def _surviving(self, share: float, stage: Callable[[], Result | None], most: float) -> Result | None:
        """A library's failure in one stage leaves the others to try."""
        try:
            return _within(share, stage, most)
        except (ArithmeticError, NotImplementedError, RecursionError, TypeError, ValueError) as error:
            if os.environ.get(RAISE):
                raise
            self.failures[f"a step failed ({type(error).__name__}: {str(error)[:200]})"] = None
            return None

    def prove_patiently(self) -> None:
        """Once more from the start, with longer brief tries."""
        self.prover.strategy = Strategy()
        with patience(_PATIENCE):
            _within(0.3, self.define_quickly)
            _within(0.4, self.define)
            self.prove()

    def search_patiently(self) -> Result | None:
        with patience(_PATIENCE):
            return _within(0.5, lambda: self.find_undefined(thorough=True)) or self.refute(thorough=True)

    def only_prove(self) -> Result:
        self.define_quickly()
        _within(0.4, self.define)
        self.prove()
        return self.proved() if self.proof and not self.pending else Result("open", "no proof was found")

    def proved(self) -> Result:
        assert self.proof is not None
        result = kernel.proved(self.problem, self.defined, self.proof, self.typeset)
        return replace(result, lemmas=tuple(self.guide.used))

    def _need_goal(self, need: Requirement) -> Goal:
        return Goal(need.condition, self.goal.domains).assuming(need.guard)

    def define_quickly(self) -> None:
        for need in self.pending:
            goal = self._need_goal(need)
            if step := _PLAINLY_DEFINED.get(goal) or self.prover.prove_quickly(goal):
                self.defined[need] = step
                if not self.guide.used and len(_PLAINLY_DEFINED) < _MOST_REMEMBERED:
                    _PLAINLY_DEFINED[goal] = step

    def define(self) -> None:
        pending = self.pending
        for position, need in enumerate(pending):
            goal = self._need_goal(need)
            if self.guide.hints and self._follows_hypotheses(need):
                continue
            share = min(1.0, 3 / (len(pending) - position))
            if step := _within(share, lambda: self.guide.prove_with_lemmas(goal)):  # noqa: B023
                self.defined[need] = step

    def _follows_hypotheses(self, need: Requirement) -> bool:
        """Only then may a proof of the need rest on every hypothesis, as a proof of the claim does."""
        return set(self.goal.hypotheses) <= set(conjuncts(need.guard))

    def prove(self) -> None:
        pending = self.pending
        if pending and not (self.guide.hints and all(map(self._follows_hypotheses, pending))):
            return
        needs = [implies(_beyond(need.guard, self.goal), need.condition) for need in pending]
        if proof := self.guide.prove(self.goal.asking(AllOf(*needs, self.goal.claim))):
            self.proof = proof
            self.defined.update(dict.fromkeys(pending, proof))

    def _where_defined(self, goal: Goal, needs: Sequence[Requirement]) -> Goal:
        """A witness must meet what is not known to hold everywhere, since SymPy may have cancelled it."""
        conditions = (implies(_beyond(need.guard, goal), need.condition) for need in needs)
        return goal.assuming(*conditions)

    def try_point(self, suggestion: Mapping[Any, Any]) -> Result | None:
        if not suggestion:
            return None
        point = {key: value for key, value in suggestion.items() if key.is_Symbol}
        functions = {key.name: value for key, value in suggestion.items() if not key.is_Symbol}
        _within(0.3, self.define_quickly)
        goal = self._where_defined(self.goal, self.pending)
        point = {symbol: point[symbol] for symbol in goal.symbols if symbol in point}
        if len(point) < len(goal.symbols) or any(
            isinstance(leaf, Monotone | ForAll) for leaf in leaves(goal.claim)
        ):
            # The search supplies what the suggestion leaves out, the inner points of a claim included.
            narrowed = specialised(goal, point, functions)
            if found := _within(0.6, lambda: find_counterexample(narrowed, self.prover, True)):
                point, functions = {**found.point, **point}, {**found.functions, **functions}
        witness = certify(goal, point, self.prover, functions)
        return kernel.refuted(witness) if witness else None

    def refute(self, thorough: bool) -> Result | None:
        witness = find_counterexample(self._where_defined(self.goal, self.pending), self.prover, thorough)
        return kernel.refuted(witness) if witness else None

    def find_undefined(self, thorough: bool) -> Result | None:
        pending = self.pending
        for position, need in enumerate(pending):
            if not need.necessary or (thorough and self.guide.hints):
                continue
            # An integrand's poles are what may make an integral diverge, so they are not assumed away.
            diverging = isinstance(need.condition, HasValue) and isinstance(need.condition.args[0], Integral)
            earlier = [
                n for n in pending[:position] if n.necessary or not (diverging and n.condition.has(ForAll))
            ]
            goal = self._where_defined(self._need_goal(need), earlier)
            witness: Witness | None = _within(
                min(1.0, 2 / (len(pending) - position)),
                lambda: find_counterexample(goal, self.prover, thorough),  # noqa: B023
            )
            if witness:
                return kernel.undefined(witness, need)
        return None

    def contradiction(self) -> Result | None:
        hypotheses = list(self.goal.hypotheses)
        if not hypotheses or not all(map(self._follows_hypotheses, self.pending)):
            return None
        absurd = self.goal.asking(FALSE)
        plain = all(isinstance(leaf, Compare) for leaf in leaves(AllOf(*hypotheses)))
        if plain and _within(0.3, lambda: find_example(absurd, self.prover), most=0.5) is not None:
            return None
        proof = _within(
            0.6, lambda: (self.prover.prove if plain else self.prover.prove_quickly)(absurd), most=2
        )
        if proof is None:
            return None
        with budget(0.5 * time_left()):
            for hypothesis in reversed(self.goal.hypotheses):
                fewer = [other for other in hypotheses if other != hypothesis]
                if not self._have_values(fewer):
                    continue
                if shorter := self.prover.prove_quickly(replace(absurd, hypotheses=tuple(fewer))):
                    hypotheses, proof = fewer, shorter
        return kernel.vacuous(hypotheses, proof, self.typeset)

    def _have_values(self, hypotheses: Sequence[Formula]) -> bool:
        needs = problem_of(Goal(FALSE, self.goal.domains, tuple(hypotheses))).requirements
        return all(self.prover.prove_quickly(self._need_goal(need)) for need in needs)

    def subgoal(self) -> str:
        pending = self.pending
        if pending and not (self.guide.hints and self.guide.left):
            return f"{kernel.shortened(pending[0].condition)}, for {pending[0].subexpression} to have a value"
        return kernel.shortened((self.guide.left or self.goal).claim)

    def undecided(self) -> Result:
        sampling = _within(0.8, lambda: sample(self.goal), most=3)
        opaque = (n.condition.args[0] for n in self.pending if isinstance(n.condition, HasValue))
        unknown = [f"the checker has no rules for {node.func}" for node in opaque if node.is_Function]
        reason = "; ".join(dict.fromkeys((*unknown, *self.guide.troubles, *self.failures)))
        if sampling:
            return Result("tested", reason, subgoal=self.subgoal(), sampling=sampling)
        return Result(
            "open", reason or "no proof was found, and it could not be sampled", subgoal=self.subgoal()
        )
