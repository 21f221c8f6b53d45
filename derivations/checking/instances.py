"""A claim at particular values: of its symbols, its lists and its unspecified functions."""

from collections.abc import Mapping
from typing import Any

from sympy import Expr

from symbolic.core.applied import realise
from symbolic.core.goal import Goal
from symbolic.core.logic import AllOf, Formula
from symbolic.core.sums import with_lists


def at_values(formula: Any, point: Mapping[Any, Any], functions: Mapping[str, Expr] | None = None) -> Any:
    """Functions go in first, so that their formulas may hold the symbols that are then replaced."""
    lists = {symbol: value for symbol, value in point.items() if isinstance(value, tuple)}
    formula = with_lists(realise(formula, dict(functions)) if functions else formula, lists)
    return formula.at({symbol: value for symbol, value in point.items() if symbol not in lists})


def at_each_entry(formula: Formula, point: Mapping[Any, Any]) -> list[Formula]:
    """The formula at the point, once for each i. Outside a sum, a list stands for its i-th entry."""
    lists = {symbol: value for symbol, value in point.items() if isinstance(value, tuple)}
    rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    here = at_values(formula, point)
    return [here.at(row) for row in rows] or [here]


def within_domains(goal: Goal, point: Mapping[Any, Any]) -> Formula:
    """That each value lies in its symbol's domain."""
    return AllOf(
        *(
            goal.domain(symbol).contains(entry)
            for symbol, value in point.items()
            for entry in (value if isinstance(value, tuple) else (value,))
        )
    )


def specialised(goal: Goal, point: Mapping[Any, Any], functions: Mapping[str, Expr] | None = None) -> Goal:
    """The goal at these values. Whether they lie in their domains is left to the caller."""
    hypotheses = (at_values(hypothesis, point, functions) for hypothesis in goal.hypotheses)
    return Goal(at_values(goal.claim, point, functions), goal.domains).assuming(*hypotheses)
