"""Plain text in the input language."""

from decimal import Decimal
from typing import Any

from sympy import Basic, Expr, Rational, S, multiplicity
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from symbolic.core.convert import as_formula


def digits(number: int) -> str:
    """`str(number)`, without Python's cap on its length."""
    return format(Decimal(number), "f")


def power_of_ten(number: int) -> int | None:
    """The exponent of a power of ten that is too long to be read in full."""
    written = digits(number)
    return len(written) - 1 if len(written) > 10 and written.rstrip("0") == "1" else None


def short_decimal(number: Rational) -> str | None:
    """0.0095 for 19/2000: the spelling of a fraction that was most likely typed as a decimal."""
    if number.q < 20 or number.q % 5 or 10**30 % number.q:
        return None
    whole, fraction = divmod(abs(number.p) * 10**30 // number.q, 10**30)
    return f"{'-' if number.p < 0 else ''}{digits(whole)}.{fraction:030d}".rstrip("0")


def _scientific(number: Rational) -> str | None:
    """2.5e-40 for a decimal with few digits that is too small to be written out."""
    places = multiplicity(5, number.q), multiplicity(2, number.q)
    if max(places) <= 30 or 10 ** max(places) % number.q:
        return None
    written = digits(abs(number.p) * 10 ** max(places) // number.q)
    if len(written) > 12:
        return None
    significand = f"{written[0]}.{written[1:]}".rstrip(".")
    return f"{'-' if number.p < 0 else ''}{significand}e{len(written) - 1 - max(places)}"


class _TextPrinter(StrPrinter):
    def _call(self, name: str, *arguments: Any) -> str:
        return f"{name}({', '.join(self._print(argument) for argument in arguments)})"

    def _print_Integer(self, number: Expr) -> str:
        exponent = power_of_ten(abs(number.p))
        return digits(number.p) if exponent is None else f"{'-' if number.p < 0 else ''}1e{exponent}"

    def _print_Rational(self, number: Expr) -> str:
        decimal = short_decimal(number) or _scientific(number)
        return decimal or f"{self._print(S(number.p))}/{self._print(S(number.q))}"

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Dummy(self, symbol: Expr) -> str:
        return symbol.name

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:
        if power.exp in (S.Half, -S.Half):
            return ("" if power.exp is S.Half else "1/") + self._call("sqrt", power.base)
        base = self.parenthesize(power.base, PRECEDENCE["Pow"])
        if power.exp is S.NegativeOne:
            return f"1/{base}"
        return f"{base}^{self.parenthesize(power.exp, PRECEDENCE['Pow'])}"

    def _print_Abs(self, node: Expr) -> str:
        return self._call("abs", *node.args)

    def _print_MinMaxBase(self, node: Expr) -> str:
        return self._call(type(node).__name__.lower(), *node.args)

    _print_Min = _print_Max = _print_MinMaxBase

    def _print_Piecewise(self, node: Expr) -> str:
        pieces = (
            value if condition is S.true else self._call("", value, as_formula(condition))
            for value, condition in node.args
        )
        return self._call("piecewise", *pieces)

    def _print_Integral(self, node: Expr) -> str:
        written = self._print(node.function)
        for limits in node.limits:
            written = self._call("integral", written, *limits)
        return written

    def _print_Derivative(self, node: Expr) -> str:
        steps = (part for pair in node.variable_count for part in (pair[:1] if pair[1] == 1 else pair))
        return self._call("diff", node.expr, *steps)

    def _print_Relational(self, relation: Basic) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)}"


def text(node: Basic) -> str:
    """An expression or a formula, spelt so that the parser reads it back."""
    return _TextPrinter().doprint(node)
