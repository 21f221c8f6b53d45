"""Sums over a list of any length n >= 1, such as the classes of a portfolio."""

from typing import Any

from sympy import Basic, Expr, S, Symbol, sympify


class Entry(Symbol):
    """The i-th entry of a list. All lists in one expression share the index and the length.

    Outside a Total, a claim about an entry is a claim about every i.
    """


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
