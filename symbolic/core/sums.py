"""Sums over a list of any length n >= 1, such as the classes of a portfolio."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Add, Basic, Expr, S, Symbol, sympify

from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.logic import AllOf, Formula


class Entry(Symbol):
    """The i-th entry of a list. All lists in one expression share the index and the length.

    Its domain holds for every i. Outside Total and Each, i is one index, the same throughout a goal.
    """


class Each(Formula):
    """Each(formula): it holds for every i."""

    def _sympystr(self, printer: Any) -> str:
        return f"for each i: {printer._print(self.args[0])}"


class Total(Expr):
    """The sum of the summand over i. A Total inside the summand has its own index."""

    is_commutative = True
    is_real = True
    is_number = False

    def __new__(cls, summand: Any) -> Any:
        summand = sympify(summand, strict=True)
        return S.Zero if summand is S.Zero else Expr.__new__(cls, summand)

    @property
    def summand(self) -> Expr:
        return self.args[0]

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        if not isinstance(symbol, Entry):
            return Total(self.summand.diff(symbol))
        # Only the i-th term holds the i-th entry, unless an inner sum or root spreads it to the others.
        return None if _holds_sum(self.summand) else self.summand.diff(symbol)

    def _sympystr(self, printer: Any) -> str:
        return f"sum({printer._print(self.summand)})"


def _holds_sum(node: Basic) -> bool:
    definition = getattr(node, "parts", None)
    return isinstance(node, Total) or any(map(_holds_sum, node.args if definition is None else definition))


def with_lists(node: Any, lists: Mapping[Symbol, Sequence[Expr]]) -> Any:
    """Write out every Total and Each for lists with these entries, inside the equations of roots too."""
    if not lists or not node.args:
        return node
    if isinstance(node, Root):
        return _root_with_lists(node, lists)
    args = [with_lists(arg, lists) for arg in node.args]
    if not isinstance(node, Total | Each):
        return node.func(*args)
    rows = (dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True))
    return (Add if isinstance(node, Total) else AllOf)(*(substitute(args[0], row) for row in rows))


def _root_with_lists(root: Root, lists: Mapping[Symbol, Sequence[Expr]]) -> Expr:
    root = root(*(with_lists(argument, lists) for argument in root.arguments))
    if not _holds_sum(root.head):
        return root
    return Root.define(root.name, *with_lists(root.problem, lists).args[:4])
