"""First- and second-order conditions, and comparative statics by the implicit function theorem."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from sympy import (
    Abs,
    Add,
    Basic,
    Expr,
    Integral,
    Matrix,
    Max,
    Min,
    Piecewise,
    Symbol,
    Tuple,
    factor_terms,
    hessian,
    preorder_traversal,
    sign,
    together,
)

from symbolic.core.binding import Binder
from symbolic.core.goal import Requirement
from symbolic.core.logic import TRUE, AllOf, Compare, Formula
from symbolic.core.sums import Entry, Total
from symbolic.definedness import Collector, requirements
from symbolic.errors import InputError


class AtSolution(Expr):
    """AtSolution(value, equations, unknowns, conditions, moved): a value where the equations are zero.

    The unknowns move with the parameters, so its derivative is the total one; `moved` holds those that it
    has been differentiated in. Whatever is claimed of it is claimed under its `solution_hypotheses`.
    """

    is_commutative = True
    is_real = True

    def __new__(cls, *args: Any) -> Any:
        return Expr.__new__(cls, *args)

    def _eval_derivative(self, parameter: Symbol) -> Expr:
        value, equations, unknowns, conditions, moved = self.args
        slopes = responses(equations, unknowns, parameter)
        indirect = (value.diff(unknown) * slope for unknown, slope in zip(unknowns, slopes, strict=True))
        moved = Tuple(*sorted({*moved, parameter}, key=str))
        return self.func(Add(value.diff(parameter), *indirect), equations, unknowns, conditions, moved)

    def _sympystr(self, printer: Any) -> str:
        return f"({printer._print(self.args[0])})"

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self.args[0])}\right)"


def jacobian_determinant(equations: Sequence[Expr], unknowns: Sequence[Symbol]) -> Expr:
    return _determinant(Matrix(list(equations)).jacobian(list(unknowns)))


def responses(equations: Sequence[Expr], unknowns: Sequence[Symbol], parameter: Symbol) -> list[Expr]:
    """The derivative of each unknown in the parameter, by Cramer's rule."""
    jacobian = Matrix(list(equations)).jacobian(list(unknowns))
    determinant = _determinant(jacobian)
    slopes = []
    for column in range(len(unknowns)):
        replaced = jacobian.copy()
        replaced[:, column] = [-equation.diff(parameter) for equation in equations]
        slopes.append(_determinant(replaced) / determinant)
    return slopes


def second_order_condition(objective: Expr, choices: Sequence[Symbol], maximum: bool) -> Formula:
    """That the Hessian is negative (for a minimum, positive) definite, by its leading minors."""
    curvature = hessian(objective, list(choices))
    return AllOf(
        *(
            Compare(_determinant(curvature[:size, :size]), "<" if maximum and size % 2 else ">", 0)
            for size in range(1, len(choices) + 1)
        )
    )


def unmarked(node: Basic) -> Any:
    """The node with plain values in place of its AtSolution marks."""
    return node.replace(AtSolution, lambda value, *_: value) if node.has(AtSolution) else node


def solution_hypotheses(node: Basic) -> list[Formula]:
    """What the node's marks stand for: that the unknowns solve their equations."""
    return [
        unmarked(hypothesis)
        for equations, _, conditions, _ in _systems(node)
        for hypothesis in (*conditions, *(Compare(equation, "==", 0) for equation in equations))
    ]


def response_requirements(node: Basic) -> list[Requirement]:
    """What the implicit function theorem needs, for each solution that the node differentiates."""
    needs: list[Requirement] = []
    for equations, unknowns, _, parameters in _systems(node):
        if parameters:
            jacobian = unmarked(jacobian_determinant(equations, unknowns))
            needs += [*away_from_kinks(equations, [*unknowns, *parameters]), *requirements(jacobian)]
            needs.append(Requirement(TRUE, Compare(jacobian, "!=", 0), "the response of the solution"))
    return needs


def away_from_kinks(functions: Sequence[Expr], variables: Sequence[Symbol]) -> list[Requirement]:
    """SymPy differentiates piece by piece, which says nothing of the points where two pieces meet."""
    collector = Collector()
    for function in map(unmarked, functions):
        if function.has(Piecewise, Abs, sign, Min, Max) and not function.has(Integral):
            for variable in variables:
                collector.differentiating(function, variable, function)
    return [replace(need, necessary=False) for need in collector.requirements]


def check_solutions(nodes: Sequence[Basic]) -> None:
    """A solution is stood for by its unknowns, so within one claim each can have only one value."""
    systems = [system for node in nodes for system in _systems(node)]
    for first, second in combinations(systems, 2):
        shared = sorted(set(first[1]) & set(second[1]), key=str)
        if shared and not (set(first[0]) <= set(second[0]) or set(second[0]) <= set(first[0])):
            raise InputError(
                f"Two different solutions for {shared[0]} stand in one claim. Solve each for a symbol of "
                "its own, or define them with d.implicit."
            )
    for part in (part for node in nodes for part in preorder_traversal(node)):
        if isinstance(part, Binder | Integral | Total):
            for equations, *_ in _systems(part.args[0]):
                if moving := sorted(_run_through(part, equations.free_symbols), key=str):
                    raise InputError(
                        f"The solution moves with {moving[0]}, which the claim runs through. Make the claim "
                        "about its .diff, or define the solution with d.implicit."
                    )


def _run_through(node: Basic, symbols: set[Symbol]) -> set[Symbol]:
    if isinstance(node, Total):
        return {symbol for symbol in symbols if isinstance(symbol, Entry)}
    return symbols & ({node.variable} if isinstance(node, Binder) else set(node.variables))


def _systems(node: Basic) -> list[Tuple]:
    """Each mark without its value. One that rests on another solution comes after it."""
    systems = {Tuple(*mark.args[1:]) for mark in node.atoms(AtSolution)}
    return sorted(systems, key=lambda system: (len(system.atoms(AtSolution)), str(system)))


def _determinant(matrix: Matrix) -> Expr:
    # Berkowitz never divides, so it cannot add a pole.
    return matrix[0, 0] if matrix.rows == 1 else factor_terms(together(matrix.det(method="berkowitz")))
