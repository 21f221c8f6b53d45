"""From what users write in Python to exact expressions and formulas."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy import Basic, Expr, Float, Rational

from symbolic.core.logic import Formula, from_sympy
from symbolic.errors import InputError

# A float with more significant digits than this was computed, not typed.
_TYPED_DIGITS = 12


def as_expression(value: Any) -> Expr:
    """A SymPy expression in which each float has become the decimal that was typed."""
    if isinstance(value, Decimal) and value.is_finite():
        value = Fraction(value)
    try:
        expr = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        expr = None
    if not isinstance(expr, Expr) or expr.is_Matrix:
        raise InputError(f"Expected a number or a SymPy expression, but got {value!r}.")
    return _without_floats(expr)


def as_formula(value: Any) -> Formula:
    """A formula from SymPy's relations and connectives, which may hold formulas."""
    return _without_floats(from_sympy(value))


def _without_floats(node: Basic) -> Any:
    floats = node.atoms(Float)
    return node.xreplace({number: _typed_decimal(number) for number in floats}) if floats else node


def _typed_decimal(number: Float) -> Rational:
    decimal = Decimal(f"{float(number):.15g}").normalize()
    if len(decimal.as_tuple().digits) > _TYPED_DIGITS or not decimal.is_finite() or (number and not decimal):
        raise InputError(
            f"The float {number} is rounded, and claims are exact. "
            'Write exact("1/3") for 1/3, and sqrt(exact("0.5")) for sqrt(0.5).'
        )
    return Rational(*decimal.as_integer_ratio())
