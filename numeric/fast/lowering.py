"""From SymPy expressions and formulas to graphs."""

import math
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from itertools import groupby
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Integral, S, Symbol
from sympy.codegen.cfunctions import expm1, log1p

from numeric.balls import EvaluationError, ball
from numeric.fast.graph.nodes import (
    ALWAYS,
    NAN,
    NEVER,
    ONE,
    ZERO,
    Node,
    anywhere,
    apply,
    constant,
    everywhere,
    select,
    total,
    variable,
)
from numeric.fast.graph.sensitivity import DENSITY_AT_ZERO, ROUNDING, density, near_underflow, rounding_error
from numeric.fast.solvers.bivariate import bivariate
from numeric.fast.solvers.quadrature import integral
from numeric.fast.solvers.roots import root
from symbolic.core.applied import Root
from symbolic.core.convert import as_formula
from symbolic.core.logic import AllOf, AnyOf, Compare, Formula
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Each, Total, is_indexed
from symbolic.stable import for_evaluation
from symbolic.stable.functions import Either, LowerSquare, ScaledPhi
from symbolic.stable.landmarks import landmarks

# How many times its estimated error a difference must be, for its sign to be trusted.
_SAFETY = 4
_TIE = 1e-12
_LARGEST_REPEATED_PRODUCT = 64


def _lower_square(x: Node) -> Node:
    negative = apply("minimum", x, 0)
    return negative * negative


_PLAIN = {
    function: function.__name__
    for function in (sympy.exp, sympy.log, expm1, log1p, sympy.erf, Phi, Phi_inv, sympy.atan)
    + (sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh)
} | {ScaledPhi: "scaled_Phi", sympy.Abs: "absolute"}
_COMPOSED: dict[Any, Any] = {
    phi: density,
    Psi: lambda x: apply("scaled_Phi", x) * apply("exp", 0.5 * _lower_square(-x)) * (1 / DENSITY_AT_ZERO),
    Phi2: bivariate,
    LowerSquare: _lower_square,
    Either: lambda test, below, otherwise: (
        otherwise if test.range.low >= 0 else select(test < 0, below, otherwise)
    ),
    sympy.erfc: lambda x: 2 * apply("Phi", -math.sqrt(2) * x),
    sympy.Min: lambda *args: reduce(lambda a, b: apply("minimum", a, b), args),
    sympy.Max: lambda *args: reduce(lambda a, b: apply("maximum", a, b), args),
}


class Verdict(NamedTuple):
    """Where a formula holds in floating point, and where rounding may have decided that."""

    holds: Node
    unsure: Node


class Need(NamedTuple):
    """Where `guard` holds, there is a value only if `margin` is positive, or at least 0 if not `strict`."""

    guard: Node
    margin: Node
    strict: bool

    def surely_fails(self) -> Node:
        most = self.margin + _SAFETY * ROUNDING * rounding_error(self.margin, underflow=True)
        return anywhere(self.guard & (most <= 0 if self.strict else most < 0))


@dataclass(frozen=True)
class Scope:
    """What the symbols stand for, and the rows in which values are wanted. What it cannot do becomes NaN."""

    symbols: Mapping[Symbol, Node]
    guard: Node = ALWAYS
    depth: int = 0
    needs: list[Need] = field(default_factory=list)
    done: ChainMap[Expr, Node] = field(default_factory=ChainMap)

    def value(self, expr: Expr) -> Node:
        return self._node(for_evaluation(expr))

    def where(self, mask: Node) -> "Scope":
        return replace(self, guard=self.guard & mask, done=self.done.new_child())

    def verdict(self, formula: Formula, lenient: bool = False) -> Verdict:
        """With `lenient`, sides that agree to within rounding meet <=, >= and ==."""
        if isinstance(formula, Compare):
            return self._comparison(formula, lenient)
        if isinstance(formula, Each):
            verdict = self.verdict(formula.args[0], lenient)
            return Verdict(everywhere(verdict.holds), anywhere(verdict.unsure))
        if not isinstance(formula, AllOf | AnyOf):
            return Verdict(NEVER, ALWAYS)
        undecided, unsure = ALWAYS, NEVER
        for part in formula.args:
            verdict = self.where(undecided).verdict(part, lenient)
            unsure |= undecided & verdict.unsure
            undecided &= verdict.holds if isinstance(formula, AllOf) else ~verdict.holds
        return Verdict(undecided if isinstance(formula, AllOf) else ~undecided, unsure)

    def _comparison(self, formula: Compare, lenient: bool) -> Verdict:
        left, right = self.value(formula.left), self.value(formula.right)
        holds = _compared(left, formula.op, right)
        if self.depth or all(side.is_constant or side.op == "argument" for side in (left, right)):
            return Verdict(holds, NEVER)
        gap, doubt = abs(left - right), _SAFETY * ROUNDING * rounding_error(left - right)
        sure = gap >= doubt
        if lenient and formula.op in ("<=", ">=", "=="):
            tie = (gap <= doubt) & (doubt <= _TIE * apply("maximum", abs(left), 1))
            holds, sure = holds | tie, sure | tie
        return Verdict(holds, ~sure | near_underflow(left - right))

    def _node(self, expr: Expr) -> Node:
        if expr not in self.done:
            self.done[expr] = _number(expr) or self._built(expr)
        return self.done[expr]

    def _built(self, expr: Expr) -> Node:
        if expr.is_Symbol:
            return self.symbols[expr]
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational and expr.exp < 0):
            return self._product(expr)
        if expr.is_Pow:
            return self._power(*expr.args)
        if expr.func in _COMPOSED:
            return _COMPOSED[expr.func](*map(self._node, expr.args))
        if expr.func in _PLAIN:
            return self._function(_PLAIN[expr.func], self._node(expr.args[0]))
        if isinstance(expr, sympy.sign | sympy.Heaviside):
            x, at_zero = expr.args[0], expr.func(0, *expr.args[1:])
            return self._pieces([(S.One, x, ">"), (expr.func(-1), x, "<"), (at_zero, x, "==")])
        if isinstance(expr, sympy.Piecewise):
            return self._first_of([(value, as_formula(condition)) for value, condition in expr.args])
        if isinstance(expr, Total):
            # Each entry's own unknown inside a sum over the entries would need two indices.
            bound = (self.symbols.get(symbol, ZERO) for symbol in expr.free_symbols)
            if any(node.listed and node.variables for node in bound):
                return NAN
            whole = replace(self, guard=anywhere(self.guard), done=ChainMap()) if self.guard.listed else self
            return total(whole._node(expr.summand))
        if isinstance(expr, Root):
            return self._root(expr)
        return self._integral(expr) if isinstance(expr, Integral) and len(expr.limits[-1]) == 3 else NAN

    def _need(self, margin: Node, strict: bool) -> None:
        if not self.depth:
            self.needs.append(Need(self.guard, margin, strict))

    def _function(self, op: str, x: Node) -> Node:
        if op in ("log", "log1p", "sqrt", "Phi_inv"):
            self._need(1 + x if op == "log1p" else x, strict=op != "sqrt")
        if op == "Phi_inv":
            self._need(1 - x, strict=True)
        return apply(op, x)

    def _sum(self, expr: Expr) -> Node:
        number, rest = _split_number(expr)
        terms = [(bool(term.as_coeff_Mul()[0] < 0), term) for term in (*rest, number)]
        nodes = [(minus, self._node(-term if minus else term)) for minus, term in terms]
        result = ZERO
        for minus, node in sorted(nodes, key=lambda pair: (_depth(pair[1]), pair[0])):
            result = result - node if minus else result + node
        return result

    def _product(self, expr: Expr) -> Node:
        number, rest = _split_number(expr) if expr.is_Mul else (S.One, [expr])
        if number is S.NegativeOne:
            return -self._node(sympy.Mul(*rest))
        parts = [
            (factor.is_Pow and factor.exp.is_Rational and bool(factor.exp < 0), factor) for factor in rest
        ]
        nodes = [(below, self._node(1 / factor if below else factor)) for below, factor in parts]
        scale, result = self._node(number), ONE
        for _, group in groupby(
            sorted(nodes, key=lambda pair: _depth(pair[1])), lambda pair: _depth(pair[1])
        ):
            members = list(group)
            above, under = (
                reduce(Node.__mul__, (node for below, node in members if below == side), ONE)
                for side in (False, True)
            )
            result = scale / under if result is ONE and above is ONE else scale * (result * above / under)
            scale = ONE
        return result

    def _power(self, base: Expr, exponent: Expr) -> Node:
        x = self._node(base)
        if exponent.is_Rational and exponent.q <= 2 and exponent.p <= _LARGEST_REPEATED_PRODUCT:
            whole, half = divmod(exponent.p, exponent.q)
            return _repeated(x, whole) * (self._function("sqrt", x) if half else ONE)
        if exponent.is_Rational and not exponent.is_Integer:
            self._need(x, strict=False)
        return apply("power", x, self._node(exponent))

    def _pieces(self, signs: list[tuple[Expr, Expr, str]]) -> Node:
        return self._first_of([(value, Compare(x, op, 0)) for value, x, op in signs])

    def _first_of(self, pieces: list[tuple[Expr, Formula]]) -> Node:
        if not pieces:
            self._need(ZERO, strict=True)
            return NAN
        (value, condition), *others = pieces
        holds, unsure = self.verdict(condition)
        chosen = self.where(holds & ~unsure)._node(value)
        if holds is not ALWAYS:
            chosen = select(holds, chosen, self.where(~holds & ~unsure)._first_of(others))
        return select(unsure, NAN, chosen)

    def _binding(self, symbol: Symbol, expr: Expr) -> tuple["Scope", Node, Node]:
        """The scope inside a root or an integral, its variable, and the rows in which to solve it."""
        bound = variable(self.depth + 1, is_indexed(expr))
        wanted = self.guard if bound.listed else anywhere(self.guard)
        return Scope({**self.symbols, symbol: bound}, wanted, self.depth + 1), bound, wanted

    def _root(self, expr: Root) -> Node:
        problem = expr.problem
        inside, unknown, wanted = self._binding(problem.variable, expr)
        fixed, varying = for_evaluation(problem.body).as_independent(problem.variable, as_Add=True)
        low, high = (None if end.is_infinite else self.value(end) for end in (problem.low, problem.high))
        value, absent = root(inside._node(varying), inside._node(fixed), unknown, low, high, wanted)
        self.where(absent)._need(ZERO, strict=True)
        return value

    def _integral(self, expr: Integral) -> Node:
        *inner, (symbol, low, high) = expr.limits
        integrand = Integral(expr.function, *inner) if inner else expr.function
        inside, x, wanted = self._binding(symbol, expr)
        marks = [inside._node(mark) for mark in landmarks(integrand, symbol, low, high)]
        return integral(inside.value(integrand), x, self.value(low), self.value(high), marks, wanted)


def _compared(left: Node, op: str, right: Node) -> Node:
    if op in ("==", "!="):
        return apply("equal", left, right) if op == "==" else ~apply("equal", left, right)
    return {"<": Node.__lt__, "<=": Node.__le__, ">": Node.__gt__, ">=": Node.__ge__}[op](left, right)


def _depth(node: Node) -> int:
    """What changes least often is combined first, so that solvers find it outside their loops."""
    return max((bound.data for bound in node.variables), default=0)


def _repeated(x: Node, times: int) -> Node:
    if times < 2:
        return x if times else ONE
    half = _repeated(x, times // 2)
    return half * half * (x if times % 2 else ONE)


def _split_number(expr: Expr) -> tuple[Expr, list[Expr]]:
    """The constant part of a sum or a product and the rest, unless that constant is not a float."""
    number = expr.func(*(arg for arg in expr.args if arg.is_number))
    if number == expr or not _number(number):
        return expr.identity, list(expr.args)
    return number, [arg for arg in expr.args if not arg.is_number]


def _number(expr: Expr) -> Node | None:
    """A constant, rounded once. One that is beyond the range of floats has no value here."""
    if not expr.is_number:
        return None
    if expr in (S.Infinity, S.NegativeInfinity):
        return constant(float(expr), exact=True)
    if expr.is_Rational and (not expr or 1e-300 < abs(expr) < 1e300):
        exact = Fraction(expr.p, expr.q)
        return constant(float(exact), exact=float(exact) == exact)
    try:
        value = ball(expr, {}, 128)
    except EvaluationError:
        return None if expr.args else NAN
    return constant(float(value)) if value.rel_accuracy_bits() > 60 and 1e-300 < abs(value) < 1e300 else NAN
