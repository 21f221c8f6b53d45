"""The words that claims are written in. Unlike SymPy's namesakes, none of them evaluates anything."""

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

from sympy import Expr, Rational, Symbol, oo

from symbolic.core import logic
from symbolic.core.binding import definite_integral
from symbolic.core.convert import as_expression, as_formula
from symbolic.core.domain import between
from symbolic.core.logic import AllOf, AnyOf, Compare, Formula, iff, implies
from symbolic.core.shapes import Limit
from symbolic.core.special import phi
from symbolic.core.sums import Total
from symbolic.errors import InputError
from symbolic.text import parse_number


def exact(value: Any) -> Expr:
    """An exact number from text such as "0.05", "1/3" or "5%". An expression passes through."""
    return parse_number(value) if isinstance(value, str) else as_expression(value)


def statement(value: Any) -> Formula:
    return as_formula(logic.statement(value))


def _relation(op: str) -> Callable[[Any, Any], Formula]:
    def relation(left: Any, right: Any) -> Formula:
        return Compare(exact(left), op, exact(right))

    relation.__doc__ = f"The statement `left {op} right`."
    return relation


Eq, Ne, Lt, Le, Gt, Ge = map(_relation, ("==", "!=", "<", "<=", ">", ">="))


def And(*parts: Any) -> Formula:
    """All of the parts. Each guards those after it."""
    return AllOf(*map(statement, parts))


def Or(*parts: Any) -> Formula:
    """At least one of the parts. A part needs a value only where those before it fail."""
    return AnyOf(*map(statement, parts))


def Implies(premise: Any, conclusion: Any) -> Formula:
    """The conclusion holds, and needs a value, only where the premise does."""
    return implies(statement(premise), statement(conclusion))


def Iff(left: Any, right: Any) -> Formula:
    """Each side implies the other."""
    return iff(statement(left), statement(right))


def rounds_to(value: Any, printed: str) -> Formula:
    """The value is within half a unit of the last printed digit of "0.159", "2.927e-6" or "3.58%"."""
    if not isinstance(printed, str):
        raise InputError(f'Give the printed value as text, "{printed}", so that its last digit is known.')
    digits = printed.strip().replace("\N{MINUS SIGN}", "-")
    scale = Rational(1, 100) if digits.endswith("%") else 1
    try:
        decimal = Decimal(digits.removesuffix("%"))
    except InvalidOperation:
        decimal = Decimal("NaN")
    exponent = decimal.as_tuple().exponent
    if not isinstance(exponent, int):
        raise InputError(f'{printed!r} is not a printed decimal such as "0.159", "2.9e-6" or "3.58%".')
    centre, half = exact(str(decimal)) * scale, Rational(10) ** exponent * scale / 2
    return between(exact(value), centre - half, centre + half, True, True)


def limit(expr: Any, variable: Symbol, point: Any, side: str = "+-") -> Expr:
    """The limit, unevaluated. It is two-sided unless side is "+" or "-"."""
    if side not in ("+", "-", "+-"):
        raise InputError(f'The side of a limit is "+" or "-", not {side!r}.')
    return Limit(exact(expr), symbol_argument(variable), exact(point), side)


def integral(expr: Any, variable: Symbol, low: Any, high: Any) -> Expr:
    """The definite integral, unevaluated."""
    return definite_integral(exact(expr), symbol_argument(variable), exact(low), exact(high))


def expectation(expr: Any, *shocks: Symbol) -> Expr:
    """The mean of an expression in independent standard normal shocks, as an unevaluated integral."""
    mean = exact(expr)
    for shock in shocks:
        mean = integral(mean * phi(symbol_argument(shock)), shock, -oo, oo)
    return mean


def total(expr: Any) -> Expr:
    """The sum over the entries of the lists in the expression."""
    return Total(exact(expr))


def symbol_argument(value: Any) -> Symbol:
    if not isinstance(value, Symbol):
        raise InputError(f"Expected a symbol from d.symbols(...), but got {value!r}.")
    return value
