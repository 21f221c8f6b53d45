"""Building and differentiating expressions over the reals.

Left to itself, SymPy settles the sign of a constant with floats, and writes `re`, `im` and `I` wherever it
cannot tell that an argument is real. Each result here is right wherever the expression has a real value.
"""

from functools import reduce
from typing import Any

from sympy import (
    Abs,
    Add,
    And,
    Atom,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Integral,
    Max,
    Min,
    Mul,
    Or,
    Piecewise,
    Pow,
    Rel,
    S,
    Symbol,
    exp,
    ordered,
    sign,
)

from symbolic.core.logic import MIRROR, AllOf, Compare, Formula
from symbolic.core.shapes import Limit
from symbolic.evident import evident_signs, evident_truth, signs_of_sum


class NoValue(Atom, Expr):
    """Stands, under its own text, for something that has a real value nowhere, such as 1/0."""

    __slots__ = ("written",)
    is_commutative = True
    is_number = False
    is_real = True

    def __new__(cls, written: str) -> Any:
        node = Expr.__new__(cls)
        node.written = written
        return node

    def __getnewargs__(self) -> tuple[str]:
        return (self.written,)

    def __getstate__(self) -> None:
        return None

    def _hashable_content(self) -> tuple[str]:
        return (self.written,)

    def _sympystr(self, printer: Any) -> str:
        return f"({self.written})"


def _delicate_constants(node: Basic) -> set[Expr]:
    """The smallest constant parts whose sign only arithmetic could tell."""
    if not node.args:
        return set()
    inner = set().union(*map(_delicate_constants, node.args))
    if isinstance(node, Expr) and node.is_number and not inner and len(evident_signs(node)) > 1:
        return {node}
    if node.is_Add:
        constants = [term for term in node.args if term.is_number]
        if len(constants) > 1 and len(reduce(signs_of_sum, map(evident_signs, constants))) > 1:
            inner.update(term for term in constants if not term.is_Rational)
    return inner


def _unmasked(node: Any, constants: dict[Dummy, Expr]) -> Any:
    if not node.has(*constants):
        return node
    if not node.args:
        return constants[node]
    parts = [_unmasked(argument, constants) for argument in node.args]
    return node.func(*parts) if node.is_Add or node.is_Mul else node.func(*parts, evaluate=False)


def real_apply(function: Any, *arguments: Expr) -> Expr:
    """`function(*arguments)`, simplified only in ways that are exact and stay real."""
    if function in (Min, Max):
        return _extreme(function, arguments)
    if function in (Add, Mul, exp) or (function is Pow and arguments[1].is_Integer):
        return function(*arguments)
    if function is Pow and arguments[0] is S.Zero and not arguments[1].is_Rational:
        return 1 - real_apply(sign, arguments[1])
    delicate = set().union(*map(_delicate_constants, arguments))
    if function in (Abs, sign) and (delicate or not arguments[0].is_real):
        return function(*arguments, evaluate=False)
    if delicate and any(
        argument.has(Piecewise, Min, Max, Integral, Limit, Derivative) for argument in arguments
    ):
        return function(*arguments, evaluate=False)
    masks = {constant: Dummy(real=True) for constant in delicate}
    result = function(*(argument.xreplace(masks) for argument in arguments))
    if result.has(S.ImaginaryUnit) or (function is Pow and arguments[1].is_Rational and _is_complex(result)):
        # Wherever a root or a logarithm has a value, its argument equals its own absolute value.
        return function(Abs(arguments[0], evaluate=False), *arguments[1:], evaluate=False)
    return _unmasked(result, {mask: constant for constant, mask in masks.items()}) if masks else result


def _is_complex(expr: Expr) -> bool:
    roots = (power for power in expr.atoms(Pow) if power.exp.is_Rational and not power.exp.is_Integer)
    return any(1 not in evident_signs(root.base) for root in roots)


def _extreme(function: Any, arguments: tuple[Expr, ...]) -> Expr:
    flat = {part for each in arguments for part in (each.args if isinstance(each, function) else (each,))}
    rationals = {part for part in flat if part.is_Rational}
    if rationals:
        flat = flat - rationals | {(max if function is Max else min)(rationals)}
    if len(flat) == 1:
        return flat.pop()
    # Even with evaluate=False, SymPy's constructor compares its arguments numerically.
    node = Expr.__new__(function, *ordered(flat))
    node._argset = frozenset(flat)
    return node


def _relational(condition: Formula) -> Any:
    truth = evident_truth(condition)
    if truth is not None:
        return S(truth)
    if isinstance(condition, Compare):
        if condition.left.is_Rational and not condition.right.free_symbols:
            # With the rational on the left, SymPy divides by zero when it normalises the relation.
            condition = Compare(condition.right, MIRROR[condition.op], condition.left)
        return Rel(condition.left, condition.right, condition.op, evaluate=False)
    return (And if isinstance(condition, AllOf) else Or)(*map(_relational, condition.args))


def piecewise(pieces: list[tuple[Expr, Formula]]) -> Expr:
    """The value beside the first condition that holds."""
    kept = []
    for value, formula in pieces:
        condition = _relational(formula)
        if condition is not S.false:
            kept.append((value, condition))
        if condition is S.true:
            break
    if not kept:
        return NoValue("no case applies")
    return kept[0][0] if kept[0][1] is S.true else Piecewise(*kept, evaluate=False)


def needs_care(expr: Expr, variable: Symbol) -> bool:
    """Whether differentiating would exchange the derivative with an integral or a limit."""
    return any(variable in part.free_symbols for part in expr.atoms(Integral, Limit, Derivative))


def real_derivative(expr: Expr, variable: Symbol) -> Expr:
    """The derivative away from kinks. Around an integral or a limit it is left unevaluated."""
    if variable not in expr.free_symbols:
        return S.Zero
    if needs_care(expr, variable):
        return Derivative(expr, variable, evaluate=False)
    masks = {part: Dummy(real=True) for part in ordered(_outermost_kinks(expr))}
    smooth = expr.xreplace(masks)
    slopes = (smooth.diff(mask) * _slope_of_kink(part, variable) for part, mask in masks.items())
    return Add(smooth.diff(variable), *slopes).xreplace({mask: part for part, mask in masks.items()})


def _outermost_kinks(node: Basic) -> set[Expr]:
    if isinstance(node, Abs | sign | Min | Max | Piecewise | NoValue | Integral | Limit | Derivative):
        return {node}
    return set().union(*map(_outermost_kinks, node.args))


def _slope_of_kink(node: Expr, variable: Symbol) -> Expr:
    if variable not in node.free_symbols or isinstance(node, sign):
        return S.Zero
    if isinstance(node, Abs):
        return real_apply(sign, node.args[0]) * real_derivative(node.args[0], variable)
    if isinstance(node, Piecewise):
        return Piecewise(
            *((real_derivative(value, variable), when) for value, when in node.args), evaluate=False
        )
    if node.has(Piecewise):
        # SymPy cannot hold one Piecewise in the condition of another, so max(a, b) is (a + b + |a - b|)/2.
        first, others = node.args[0], _extreme(node.func, node.args[1:])
        gap = Abs(first - others, evaluate=False)
        return real_derivative(first + others + (gap if isinstance(node, Max) else -gap), variable) / 2
    beats = ">" if isinstance(node, Max) else "<"
    return piecewise(
        [
            (
                real_derivative(part, variable),
                AllOf(*(Compare(part, beats, rival) for rival in node.args[n + 1 :])),
            )
            for n, part in enumerate(node.args)
        ]
    )
