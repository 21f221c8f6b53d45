"""From what users write in Python to exact expressions and formulas."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy import Basic, Expr, Float, Integral, Rational

from symbolic.core.binding import substitute
from symbolic.core.logic import Formula, from_sympy
from symbolic.core.shapes import Limit
from symbolic.errors import InputError

# A float with more significant digits than this was computed, not typed.
_TYPED_DIGITS = 12
_MOST_TERMS = 1000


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
    return _in_our_terms(_without_floats(expr))


def as_formula(value: Any) -> Formula:
    """A formula from SymPy's relations and connectives, which may hold formulas."""
    return _in_our_terms(_without_floats(from_sympy(value)))


def _in_our_terms(node: Basic) -> Any:
    """SymPy's limits become ours, and its sums and products are written out."""
    theirs = sympy.Limit, sympy.Sum, sympy.Product
    if node.has(*theirs):
        node = node.replace(lambda part: isinstance(part, theirs), _translated)
    # Substitution rebuilds each integral by `definite_integral`, which keeps nested variables apart.
    is_nested = any(len(each.limits) > 1 or each.function.has(Integral) for each in node.atoms(Integral))
    return substitute(node, {}) if is_nested else node


def _translated(node: Any) -> Expr:
    if isinstance(node, sympy.Limit):
        body, variable, point, side = node.args
        return Limit(body, variable, point, str(side))
    value = node.function
    for index, first, last in node.limits:
        if not (first.is_Integer and last.is_Integer and 0 <= last - first < _MOST_TERMS):
            raise InputError(
                f"{node} needs whole-number ends and 1 to {_MOST_TERMS} terms. "
                "For a sum of any length, use d.lists and total; for a series, its closed form."
            )
        terms = (substitute(value, {index: n}) for n in range(int(first), int(last) + 1))
        value = (sympy.Add if isinstance(node, sympy.Sum) else sympy.Mul)(*terms)
    return value


def _without_floats(node: Basic) -> Any:
    floats = node.atoms(Float)
    return node.xreplace({number: _typed_decimal(number) for number in floats}) if floats else node


def _typed_decimal(number: Float) -> Rational:
    is_double = number._prec <= 53 and bool(float(number)) == bool(number)
    decimal = Decimal(repr(float(number)) if is_double else str(number))
    if (
        not decimal.is_finite()
        or len("".join(map(str, decimal.as_tuple().digits)).strip("0")) > _TYPED_DIGITS
    ):
        raise InputError(
            f"The float {decimal} may have been rounded, and claims are exact. Write numbers as text: "
            'exact("1/3") for 1/3, 1 - exact("0.999") for 1 - 0.999, sqrt(exact("0.5")) for sqrt(0.5).'
        )
    return Rational(*decimal.as_integer_ratio())
