"""Formulas as a reader wants them: with the paper's names, and with long repeats given names of their own."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Derivative, Expr, S, Symbol, preorder_traversal

from derivations.authoring.derivation import Derivation
from derivations.quantities import Quantity
from symbolic.algebra.trees import size
from symbolic.core.applied import Root
from symbolic.core.binding import fresh_symbol, real_symbol
from symbolic.core.logic import AllOf, AnyOf, ForAll
from symbolic.printing import latex, text

_LARGEST_PLAIN = 150
_SMALLEST_NAMED = 12
_MOST_NAMES = 14


@dataclass(frozen=True)
class Math:
    latex: str
    text: str


class Notation:
    def __init__(self, derivation: Derivation):
        self._taken = {symbol.name for symbol in derivation._scope.domains}
        self._names: dict[Expr, Expr] = {}
        self._written: dict[Basic, Math] = {}
        for name, quantity in derivation.quantities.items():
            expr = quantity.expr if isinstance(quantity, Quantity) and name not in self._taken else S.One
            if len(expr.atoms(Symbol)) > 1 and not isinstance(expr, Root):
                self._names.setdefault(expr, real_symbol(name))
                self._names.setdefault(-expr, -real_symbol(name))

    def __call__(self, node: Basic) -> Math:
        if node not in self._written:
            self._written[node] = _math(node.xreplace(self._names))
        return self._written[node]

    def displayed(self, node: Basic, name: str = "") -> list[Math]:
        """The formula, or `name = formula`, and then a line for each repeat in it that was given a name."""
        own = (node, -node) if name else ()
        lines = [node.xreplace({expr: short for expr, short in self._names.items() if expr not in own})]
        taken = {*map(real_symbol, self._taken), *node.atoms(Symbol), real_symbol("A")}
        heads = [real_symbol(name) if name else None]
        while max(map(size, lines)) > _LARGEST_PLAIN and len(lines) <= _MOST_NAMES:
            if (repeat := _best_repeat(lines)) is None:
                break
            heads.append(fresh_symbol("A", {*taken, *heads}))
            lines = [*(line.xreplace({repeat: heads[-1]}) for line in lines), repeat]
        return [
            _equation(head, _math(line), n > 0)
            for n, (head, line) in enumerate(zip(heads, lines, strict=True))
        ]


def _best_repeat(lines: list[Basic]) -> Expr | None:
    """The repeated subexpression whose name would save the most."""
    parts = (part for line in lines for part in preorder_traversal(line) if isinstance(part, Expr))
    savings = {
        part: (count - 1) * size(part)
        for part, count in Counter(parts).items()
        if size(part) >= _SMALLEST_NAMED
    }
    best = max(savings, key=savings.__getitem__, default=None)
    return (
        best
        if best is not None and savings[best] and not any(line.has(Derivative) for line in lines)
        else None
    )


def _equation(head: Symbol | None, value: Math, aside: bool) -> Math:
    if head is None:
        return value
    where = (r"\text{where } ", "where ") if aside else ("", "")
    return Math(f"{where[0]}{latex(head)} = {value.latex}", f"{where[1]}{head} = {value.text}")


def _math(node: Basic) -> Math:
    return Math(_with_implications(node), text(node))


def _with_implications(node: Any) -> str:
    """`a or b` is stored for `not a implies b`, and the second is how papers put it."""
    if isinstance(node, ForAll):
        return rf"\forall {latex(node.variable)}:\; {_with_implications(node.body)}"
    if isinstance(node, AnyOf) and node.args:
        *premises, conclusion = node.args
        premise = AllOf(*(part.negated() for part in premises))
        return rf"{latex(premise)} \;\Rightarrow\; {latex(conclusion)}"
    return latex(node)
