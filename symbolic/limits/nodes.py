"""Finding and replacing the parts of a formula that lie under no bound variable."""

from collections.abc import Mapping
from typing import Any

from sympy import Basic, Derivative, Integral, Piecewise, Symbol

from symbolic.core.binding import Binder, replaced_outside
from symbolic.core.logic import AllOf, Formula, HasValue, conjuncts
from symbolic.core.sums import Total
from symbolic.definedness import has_value

_CLOSED = (Binder, Integral, Derivative, Piecewise, Total, HasValue)


def outermost(node: Basic, kind: Any) -> list[Any]:
    """The parts of a kind that have a value whenever the whole has one, left to right."""
    if isinstance(node, kind):
        return [node]
    inside = () if isinstance(node, _CLOSED) else node.args
    return list(dict.fromkeys(part for argument in inside for part in outermost(argument, kind)))


def replaced(node: Any, values: Mapping[Basic, Basic]) -> Any:
    """Replace subexpressions wherever `outermost` would find them."""
    return replaced_outside(node, values, _CLOSED)


def constants_have_values(integrand: Basic, variable: Symbol) -> Formula:
    """Where its range is empty, an integral has a value even if the constants in it have none."""
    return AllOf(*(need for need in conjuncts(has_value(integrand)) if variable not in need.free_symbols))
