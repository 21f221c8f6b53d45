"""Arithmetic in a programming language, grouped as the formula groups it."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sympy import Basic, Expr, Heaviside, Piecewise, Pow, Rational, S
from sympy.logic.boolalg import Boolean

from symbolic.core.convert import as_formula
from symbolic.core.logic import AllOf, Compare
from symbolic.core.sums import Entry, Total
from symbolic.errors import InputError
from symbolic.printing.code.plan import is_reciprocal
from symbolic.printing.plain import short_decimal, text

CHOICE, OR, AND, RELATION, SUM, PRODUCT, POWER, ATOM = range(8)
Code = tuple[str, int]
"""Text, and how tightly its outermost operator binds."""

_EXACT_INTEGERS = 2**53


def within(code: Code, level: int) -> str:
    return code[0] if code[1] >= level else f"({code[0]})"


class Dialect:
    """A target says how it spells functions, powers, choices and logic. `used` gathers the functions met."""

    language: str
    functions: Mapping[str, str]
    """Templates by SymPy's name for the function or constant."""
    relations: Mapping[str, str] = {}
    times, over, plus, minus = " * ", " / ", " + ", " - "

    def __init__(self, names: Mapping[Basic, str]) -> None:
        self.names = names
        self.used: set[str] = set()

    def power(self, base: Expr, exponent: Expr) -> Code:
        raise NotImplementedError

    def choice(self, condition: Code, value: Code, otherwise: Code) -> Code:
        raise NotImplementedError

    def joined(self, parts: list[Code], all_of: bool) -> Code:
        raise NotImplementedError

    def total(self, node: Total) -> Code:
        raise self.refusal(node)

    def integer(self, value: int) -> str:
        return str(value)

    def refusal(self, node: Basic) -> InputError:
        return InputError(
            f"{text(node)[:200]} cannot be written in {self.language}. Use --to latex, or `derive eval`."
        )

    def code(self, node: Any) -> Code:
        """The node's name if it has one, and otherwise its formula."""
        if node in self.names:
            return self.names[node] + ("[i]" if isinstance(node, Entry) else ""), ATOM
        return self.formula(node)

    def formula(self, node: Any) -> Code:
        if not isinstance(node, Expr):
            return self._logic(node)
        if node.is_Rational:
            return self._rational(node)
        if node.is_Add:
            return self._sum(node)
        if node.is_Mul or is_reciprocal(node):
            return self._product(node)
        if node.is_Pow:
            return self.call("sqrt", node.base) if node.exp is S.Half else self.power(node.base, node.exp)
        if isinstance(node, Piecewise):
            return self._piecewise(node)
        if isinstance(node, Heaviside):
            step = node.args[0]
            return self._piecewise(Piecewise((1, step > 0), (0, step < 0), (node.args[1], True)))
        if isinstance(node, Total):
            return self.total(node)
        if type(node).__name__ not in self.functions:
            raise self.refusal(node)
        return self.call(type(node).__name__, *node.args)

    def call(self, name: str, *arguments: Expr) -> Code:
        """In a template, {0} is an argument as it stands, and {a} the first one bracketed if need be."""
        self.used.add(name)
        template, codes = self.functions[name], [self.code(argument) for argument in arguments]
        while name in ("Min", "Max") and len(codes) > 2:
            codes[-2:] = [(template.format(codes[-2][0], codes[-1][0]), ATOM)]
        bracketed = {letter: within(code, ATOM) for letter, code in zip("abc", codes, strict=False)}
        return template.format(*(code[0] for code in codes), **bracketed), ATOM

    def _rational(self, number: Rational) -> Code:
        if number < 0:
            return f"-{self._rational(-number)[0]}", SUM
        if max(number.p, number.q) >= _EXACT_INTEGERS:
            if not -1021 < math.log2(number.p) - math.log2(number.q) < 1023:
                raise InputError(
                    f"A constant in this formula is beyond the range of {self.language}'s numbers."
                )
            return repr(float(Fraction(number.p, number.q))), ATOM
        if number.q == 1:
            return self.integer(number.p), ATOM
        if decimal := short_decimal(number):
            return decimal, ATOM
        return self.integer(number.p) + self.over + self.integer(number.q), PRODUCT

    def _sum(self, node: Expr) -> Code:
        def is_negative(term: Expr) -> bool:
            return term not in self.names and bool(term.as_coeff_Mul()[0] < 0)

        first, *rest = sorted(node.as_ordered_terms(), key=is_negative)
        written = within(self.code(first), SUM)
        for term in rest:
            if is_negative(term):
                written += self.minus + within(self._product(term, negate=True), PRODUCT)
            else:
                written += self.plus + within(self.code(term), PRODUCT)
        return written, SUM

    def _product(self, node: Expr, negate: bool = False) -> Code:
        coefficient, factors = node.as_coeff_mul()
        size, above, below = abs(coefficient), [], []
        if size != 1:
            split = self._rational(size)[1] == PRODUCT
            above += [self._rational(S(size.p) if split else size)] if size.p > 1 or not split else []
            below += [self._rational(S(size.q))] if split else []
        for factor in sorted(factors, key=lambda each: each.sort_key()):
            if is_reciprocal(factor) and (factor is node or factor not in self.names):
                inverse = factor.base if factor.exp == -1 else Pow(factor.base, -factor.exp, evaluate=False)
                below.append(self.code(inverse))
            else:
                above.append(self.code(factor))
        written = self._multiplied(above or [(self.integer(1), ATOM)])
        if below:
            written = within(written, PRODUCT) + self.over + within(self._multiplied(below), POWER), PRODUCT
        return self.negative(written) if coefficient < 0 and not negate else written

    def _multiplied(self, factors: list[Code]) -> Code:
        return (
            factors[0] if len(factors) == 1 else (self.times.join(within(f, POWER) for f in factors), PRODUCT)
        )

    def negative(self, code: Code) -> Code:
        return f"-{within(code, PRODUCT)}", SUM

    def _piecewise(self, node: Piecewise) -> Code:
        pieces = list(node.args)
        written = self.code(pieces.pop().expr) if pieces[-1].cond is S.true else self.call("NaN")
        for value, condition in reversed(pieces):
            written = self.choice(self.code(condition), self.code(value), written)
        return written

    def _logic(self, node: Boolean) -> Code:
        formula = as_formula(node)
        if isinstance(formula, Compare):
            left, right = (within(self.code(side), SUM) for side in (formula.left, formula.right))
            return left + self.relations.get(formula.op, f" {formula.op} ") + right, RELATION
        if not formula.args:
            return self._logic(Compare(0, "==" if isinstance(formula, AllOf) else "!=", 0))
        return self.joined([self.code(part) for part in formula.args], isinstance(formula, AllOf))
