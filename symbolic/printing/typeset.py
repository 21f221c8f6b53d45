"""LaTeX, for math mode with amsmath."""

from typing import Any

from sympy import Basic, Derivative, Expr, Function, Integral, Piecewise, S, Symbol, exp
from sympy.printing.latex import LatexPrinter

from symbolic.core.applied import Root, Unspecified
from symbolic.core.convert import as_formula
from symbolic.core.logic import AllOf, AnyOf, ForAll
from symbolic.core.shapes import Limit
from symbolic.core.sums import Entry, Total
from symbolic.printing.names import escape_latex, latex_name
from symbolic.printing.plain import digits, power_of_ten, short_decimal

_RELATIONS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "==": "=", "!=": r"\ne"}
_FUNCTIONS = {
    **{name: "\\" + name for name in ("log", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: rf"\operatorname{{{name}}}" for name in ("erf", "erfc", "sign")},
    "atan": r"\arctan",
    "Min": r"\min",
    "Max": r"\max",
}
_OPEN_ENDED = (Limit, Total, Derivative, Integral)
"""Nodes whose notation would swallow a factor or an exponent written after them."""


def _bracketed(inside: str) -> str:
    return rf"\left({inside}\right)"


class _Typesetter(LatexPrinter):
    def __init__(self, e_is_taken: bool) -> None:
        super().__init__()
        self._e = r"\mathrm{e}" if e_is_taken else "e"

    def _print(self, node: Any, **options: Any) -> str:
        name = type(node).__name__
        if isinstance(node, Basic) and name in _FUNCTIONS:
            return self._applied(_FUNCTIONS[name], node.args)
        return super()._print(node, **options)

    def _applied(self, name: str, arguments: tuple[Expr, ...]) -> str:
        return name + _bracketed(", ".join(self._print(argument) for argument in arguments))

    def _operand(self, node: Expr) -> str:
        """What follows an operator such as lim."""
        loose = node.is_Add or node.could_extract_minus_sign()
        return _bracketed(self._print(node)) if loose else self._print(node)

    def _needs_mul_brackets(self, expr: Expr, first: bool = False, last: bool = False) -> bool:
        if isinstance(expr, _OPEN_ENDED):
            return not last
        return super()._needs_mul_brackets(expr, first, last)

    def _print_Symbol(self, symbol: Symbol, style: str = "plain") -> str:
        return latex_name(symbol.name, ("i",) if isinstance(symbol, Entry) else ())

    _print_Dummy = _print_Symbol

    def _print_Rational(self, number: Expr) -> str:
        def whole(value: int) -> str:
            exponent = power_of_ten(value)
            return digits(value) if exponent is None else f"10^{{{exponent}}}"

        minus, top = "-" if number.p < 0 else "", whole(abs(number.p))
        if number.q == 1:
            return minus + top
        return short_decimal(number) or rf"{minus}\frac{{{top}}}{{{whole(number.q)}}}"

    def _print_Exp1(self, _: Expr) -> str:
        return self._e

    def _print_ExpBase(self, node: Expr) -> str:
        exponent = self._print(node.args[0])
        if len(exponent) > 60:
            return rf"\exp{_bracketed(exponent)}"
        return f"{self._e}^{{{exponent}}}"

    def _print_Pow(self, power: Expr) -> str:
        base, exponent = power.args
        if exponent.is_Rational and exponent < 0:
            below = base if exponent == -1 else power.func(base, -exponent, evaluate=False)
            return rf"\frac{{1}}{{{self._print(below)}}}"
        written = self._print(base)
        if exponent is S.Half:
            return rf"\sqrt{{{written}}}"
        applied = isinstance(base, Function | Unspecified) and not isinstance(base, exp | Piecewise)
        simple = (isinstance(base, Symbol | Root) or base is S.Pi or written.isdigit()) and "^" not in written
        raised = (
            f"{digits(exponent.p)}/{digits(exponent.q)}" if exponent.is_Rational and exponent.q > 1 else None
        )
        return (
            f"{written if applied or simple else _bracketed(written)}^{{{raised or self._print(exponent)}}}"
        )

    def _print_Piecewise(self, node: Expr) -> str:
        rows = (
            f"{self._print(value)} & "
            + (r"\text{otherwise}" if when is S.true else rf"\text{{if }} {self._print(as_formula(when))}")
            for value, when in node.args
        )
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def _print_Integral(self, node: Expr) -> str:
        written = self._operand(node.function)
        for variable, *ends in node.limits:
            span = "_{{{}}}^{{{}}}".format(*map(self._print, ends)) if len(ends) == 2 else ""
            written = rf"\int{span} {written} \, d{self._print(variable)}"
        return written

    def _print_Derivative(self, node: Expr) -> str:
        def raised(count: int) -> str:
            return "" if count == 1 else f"^{{{count}}}"

        below = " ".join(rf"\partial {self._print(x)}{raised(n)}" for x, n in reversed(node.variable_count))
        return rf"\frac{{\partial{raised(node.derivative_count)}}}{{{below}}} {self._operand(node.expr)}"

    def _approach(self, node: Any) -> str:
        point = self._print(node.point)
        if node.side != "+-":
            point = (
                f"{point if node.point.is_Atom and '^' not in point else _bracketed(point)}^{{{node.side}}}"
            )
        return rf"{self._print(node.variable)} \to {point}"

    def _print_Limit(self, node: Any) -> str:
        if not isinstance(node, Limit):
            return super()._print_Limit(node)
        return rf"\lim_{{{self._approach(node)}}} {self._operand(node.body)}"

    def _print_Total(self, node: Total) -> str:
        return rf"\sum_{{i}} {self._operand(node.summand)}"

    def _print_Root(self, node: Root) -> str:
        name = latex_name(node.name)
        return name if node.arguments == node.parameters else self._applied(name, node.arguments)

    def _print_Unspecified(self, node: Unspecified) -> str:
        if len(node.orders) > 1:
            pairs = zip(node.parameters, node.orders, strict=True)
            below = " ".join(f"{{{self._print(parameter)}}}" for parameter, n in pairs for _ in range(n))
            name = latex_name(node.name, (below,) if below else ())
        elif node.orders and node.orders[0] > 3:
            name = f"{{{latex_name(node.name)}}}^{{({node.orders[0]})}}"
        else:
            name = latex_name(node.name, primes=sum(node.orders))
        return self._applied(name, node.arguments)

    def _print_NoValue(self, node: Any) -> str:
        return rf"\text{{({escape_latex(node.written)})}}"

    def _print_Compare(self, node: Any) -> str:
        return f"{self._print(node.left)} {_RELATIONS[node.op]} {self._print(node.right)}"

    def _print__Connective(self, node: Any) -> str:
        parts = (
            _bracketed(self._print(part)) if isinstance(part, AllOf | AnyOf | ForAll) else self._print(part)
            for part in node.args
        )
        return rf" \;\text{{{node.word}}}\; ".join(parts) or rf"\text{{{node.empty}}}"

    def _print_Fails(self, node: Any) -> str:
        return rf"\text{{not }} {_bracketed(self._print(node.args[0]))}"

    def _print_ForAll(self, node: Any) -> str:
        return rf"\forall {self._print(node.variable)}:\; {self._print(node.body)}"

    def _print_IsInteger(self, node: Any) -> str:
        return rf"{self._print(node.args[0])} \text{{ is an integer}}"

    def _print_Each(self, node: Any) -> str:
        return rf"{self._print(node.args[0])} \text{{ for every }} i"

    def _print_HasValue(self, node: Any) -> str:
        return rf"{self._print(node.args[0])} \text{{ exists}}"

    def _print_Eventually(self, node: Any) -> str:
        return rf"{self._print(node.body)} \text{{ as }} {self._approach(node)}"

    def _on_interval(self, node: Any, words: str) -> str:
        interval = _bracketed(f"{self._print(node.low)}, {self._print(node.high)}")
        return rf"{self._print(node.body)} \text{{ {words} for }} {self._print(node.variable)} \in {interval}"

    def _print_Monotone(self, node: Any) -> str:
        return self._on_interval(node, node.WORDS[node.op])

    def _print_RootCount(self, node: Any) -> str:
        return self._on_interval(node, f"has {node.count_text}")


def latex(node: Basic) -> str:
    """An expression or a formula in LaTeX."""
    return _Typesetter(any(symbol.name == "e" for symbol in node.atoms(Symbol))).doprint(node)


# A notebook shows a bare expression through SymPy's own printer, which finds a rule by class name.
for _kind in ("Formula", "_Applied", "Total"):
    setattr(LatexPrinter, f"_print_{_kind}", lambda _, node: latex(node))
