"""The solution of a system of equations, and the optimum of an objective."""

from collections.abc import Sequence
from typing import Any

from sympy import Expr, Symbol, Tuple

from derivations.authoring.statements import exact, symbol_argument
from symbolic.core.logic import AllOf, Compare, Formula
from symbolic.errors import InputError
from symbolic.optimisation import AtSolution, second_order_condition


class Solution:
    """A claim that mentions `at` or `diff` is a claim about every solution. It does not say one exists."""

    def __init__(self, equations: Sequence[Expr], unknowns: Sequence[Symbol], conditions: Sequence[Formula]):
        self._unknowns = tuple(unknowns)
        self._system = Tuple(*equations), Tuple(*unknowns), Tuple(*conditions)
        self.equations: Formula = AllOf(*(Compare(equation, "==", 0) for equation in equations))

    def at(self, expr: Any) -> Expr:
        """An expression at the solution. Its `.diff(parameter)` is the total derivative."""
        return AtSolution(exact(expr), *self._system, Tuple())

    def diff(self, parameter: Symbol, of: Any = None) -> Expr:
        """The derivative in a parameter of the only unknown, or of the unknown or expression `of`."""
        if symbol_argument(parameter) in self._unknowns:
            raise InputError(f"{parameter} is solved for. Differentiate in a parameter.")
        if of is None and len(self._unknowns) > 1:
            raise InputError(f"Say which unknown responds: diff({parameter}, of={self._unknowns[0]}).")
        # SymPy's diff would give a bare 0, no longer tied to the solution, for a parameter that drops out.
        return self.at(self._unknowns[0] if of is None else of)._eval_derivative(parameter)


class Optimum(Solution):
    """An interior stationary point, with its first- and second-order conditions `foc` and `soc`."""

    def __init__(
        self,
        objective: Expr,
        choices: Sequence[Symbol],
        conditions: Sequence[Formula],
        maximum: bool,
        assume_soc: bool,
    ):
        self.soc = second_order_condition(objective, choices, maximum)
        slopes = [objective.diff(choice) for choice in choices]
        super().__init__(slopes, choices, [*conditions, self.soc] if assume_soc else conditions)
        self.foc = self.equations
        self.value = self.at(objective)
        self._objective = objective

    def envelope(self, parameter: Symbol) -> Expr:
        """The derivative of the optimal value: by the envelope theorem, the objective's partial one."""
        return AtSolution(self._objective.diff(symbol_argument(parameter)), *self._system, Tuple(parameter))
