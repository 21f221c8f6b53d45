"""First- and second-order conditions, and comparative statics by the implicit function theorem."""

from collections.abc import Sequence
from typing import Any

from sympy import Add, Basic, Expr, Matrix, Symbol, Tuple, factor_terms, hessian, together

from symbolic.core.logic import AllOf, Compare, Formula


class AtSolution(Expr):
    """AtSolution(value, equations, unknowns, conditions): a value where all the equations are zero.

    The unknowns move with the parameters, so its derivative is the total one. Whatever is claimed of it is
    claimed at solutions only: `unmarked` hands back the hypotheses that say so.
    """

    is_commutative = True
    is_real = True

    def __new__(cls, *args: Any) -> Any:
        return Expr.__new__(cls, *args)

    def _eval_derivative(self, parameter: Symbol) -> Expr:
        value, equations, unknowns, _ = self.args
        slopes = responses(equations, unknowns, parameter)
        indirect = (value.diff(unknown) * slope for unknown, slope in zip(unknowns, slopes, strict=True))
        return self.func(Add(value.diff(parameter), *indirect), *self.args[1:])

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


def unmarked(node: Basic) -> tuple[Any, tuple[Formula, ...], tuple[Expr, ...]]:
    """The node without its AtSolution marks, the hypotheses they stood for, and their Jacobians."""
    marks = sorted({Tuple(*mark.args[1:]) for mark in node.atoms(AtSolution)}, key=str)
    if not marks:
        return node, (), ()
    hypotheses = [
        hypothesis
        for equations, _, conditions in marks
        for hypothesis in (*conditions, *(Compare(equation, "==", 0) for equation in equations))
    ]
    jacobians = tuple(jacobian_determinant(equations, unknowns) for equations, unknowns, _ in marks)
    return node.replace(AtSolution, lambda value, *_: value), tuple(hypotheses), jacobians


def _determinant(matrix: Matrix) -> Expr:
    # Berkowitz never divides, so it cannot add a pole.
    return matrix[0, 0] if matrix.rows == 1 else factor_terms(together(matrix.det(method="berkowitz")))
