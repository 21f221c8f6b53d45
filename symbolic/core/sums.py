"""Sums over a list of any length n >= 1, such as the classes of a portfolio."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Dummy, Expr, Integral, S, Symbol, sympify

from symbolic.core.applied import Root
from symbolic.core.binding import Binder, substitute
from symbolic.core.logic import AllOf, Formula, conjuncts
from symbolic.errors import InputError


class Entry(Symbol):
    """The i-th entry of a list. All lists in one expression share the index and the length.

    Its domain holds for every i. Outside Total and Each, i is one index, the same throughout a goal.
    """

    is_list = True


class _OverEntries:
    def before_substitution(self: Any, values: Mapping[Symbol, Expr]) -> None:
        """The i-th entry, put for a symbol inside, would be taken for the entry that is run through."""
        for symbol, value in values.items():
            if not isinstance(symbol, Entry) and is_indexed(value) and symbol in self.free_symbols:
                raise InputError(f"{symbol} is the same for all entries in {self}, so it cannot be {value}.")


class Each(Formula, _OverEntries):
    """Each(formula): it holds for every i."""

    def _sympystr(self, printer: Any) -> str:
        return f"for each i: {printer._print(self.args[0])}"


class Total(Expr, _OverEntries):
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
        inner = _outer_sums(self.summand)
        if inner and (self.summand.has(Binder, Integral) or any(map(is_indexed, inner))):
            return None
        masks = {node: Dummy(real=True) for node in inner}
        term = self.summand.xreplace(masks)
        spread = (Total(term.diff(mask)) * node.diff(symbol) for node, mask in masks.items())
        return Add(term.diff(symbol), *spread).xreplace({mask: node for node, mask in masks.items()})

    def _sympystr(self, printer: Any) -> str:
        return f"sum({printer._print(self.summand)})"


@lru_cache(maxsize=20_000)
def spans_lists(node: Basic) -> bool:
    """Whether it holds a Total or an Each, if only in the equation of a root."""
    inner = (*node.args, node.head.parts) if isinstance(node, Root) else node.args
    return isinstance(node, Total | Each) or any(map(spans_lists, inner))


@lru_cache(maxsize=20_000)
def is_indexed(node: Basic) -> bool:
    """Whether it speaks of the i-th entry of a list, and so may differ from one i to the next."""
    if isinstance(node, Root):
        pairs = zip(node.parameters, node.arguments, strict=True)
        scalars = (argument for parameter, argument in pairs if not isinstance(parameter, Entry))
        return any(map(is_indexed, (node.head.parts[1], *scalars)))
    return isinstance(node, Entry) or (not isinstance(node, Total | Each) and any(map(is_indexed, node.args)))


def is_summing_root(node: Basic) -> bool:
    return isinstance(node, Root) and spans_lists(node.head.parts)


def for_each(formula: Formula) -> Formula:
    """That the formula holds for every i."""
    return AllOf(*(Each(part) if is_indexed(part) else part for part in conjuncts(formula)))


def _outer_sums(node: Basic) -> list[Expr]:
    if isinstance(node, Total) or is_summing_root(node):
        return [node]
    return list(dict.fromkeys(found for argument in node.args for found in _outer_sums(argument)))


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
    if not is_summing_root(root):
        return root
    return Root.define(root.name, *with_lists(root.problem, lists).args[:4])
