"""The prover: splits a goal and tries the methods on its parts, cheap ones first."""

from collections.abc import Mapping
from importlib import import_module

from sympy import Expr, Rational, S, Symbol

from symbolic.core.domain import Domain
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import AllOf
from symbolic.signs import prove_by_atoms


def _optional(module, name):
    try:
        return getattr(import_module(module), name, None)
    except ImportError:
        return None


class Strategy:
    def __init__(self) -> None:
        self.left: Goal | None = None
        self._active: set[Goal] = set()

    def prove(self, goal: Goal) -> Step | None:
        if step := self.prove_quickly(goal):
            return step
        if isinstance(goal.claim, AllOf):
            steps = [self.prove(goal.asking(part)) for part in goal.claim.args]
            return Step("each part holds", goal.claim, tuple(steps)) if all(steps) else None
        if goal in self._active or len(self._active) > 8:
            return None
        self._active.add(goal)
        try:
            for module, name in (
                ("symbolic.limits", "prove_limits"),
                ("symbolic.integrals", "prove_integrals"),
                ("symbolic.shapes", "prove_shapes"),
                ("numeric.intervals", "prove_by_intervals"),
            ):
                if (method := _optional(module, name)) and (step := method(goal, self)):
                    return step
        finally:
            self._active.discard(goal)
        self.left = goal
        return None

    def prove_quickly(self, goal: Goal) -> Step | None:
        return prove_by_atoms(goal, self)

    def bounds(self, expr: Expr, box: Mapping[Symbol, Domain]) -> tuple[Expr, Expr]:
        bounds = _optional("numeric.balls", "bounds")
        return bounds(expr, box) if bounds else (-S.Infinity, S.Infinity)

    def sign(self, constant: Expr) -> int | None:
        sign = _optional("numeric.balls", "sign")
        return sign(constant) if sign else None

    def likely_counterexample(self, goal: Goal) -> Mapping[Symbol, Rational] | None:
        search = _optional("numeric.search", "likely_counterexample")
        return search(goal) if search else None
