"""Reading an expression as a polynomial in the parts of it that move with a variable."""

from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import zip_longest
from typing import Any

from sympy import Add, Basic, Derivative, Expr, Integral, Piecewise, S, Symbol, exp, log, sqrt

from symbolic.core.applied import Head
from symbolic.core.binding import Binder, replaced_outside
from symbolic.core.logic import TRUE, HasValue
from symbolic.core.special import Phi, Phi_inv
from symbolic.core.sums import Each, Total

_HIGHEST_DEGREE = 40
_INVERSES = {exp: log, log: exp, Phi: Phi_inv, Phi_inv: Phi}
_BINDERS = (Binder, Integral, Derivative, Total, Each)


def parts(node: Basic, kind: Any, guarded: bool = True) -> list[Any]:
    """The subexpressions of this kind that lie outside every binder, inner ones first.

    Without `guarded`, those in a Piecewise are left out too, since they need not have a value.
    """
    closed = isinstance(node, _BINDERS) or (not guarded and isinstance(node, Piecewise))
    inner = [] if closed else [part for argument in node.args for part in parts(argument, kind, guarded)]
    return list(dict.fromkeys([*inner, node] if isinstance(node, kind) else inner))


def replaced(node: Any, values: Mapping[Basic, Basic]) -> Any:
    """Replace subexpressions outside binders, where their symbols mean what they mean at the top."""
    return replaced_outside(node, values, _BINDERS)


def named(node: Any, root: Expr, value: Expr) -> Any:
    """The node with a value put for a root that is known to have it."""
    return replaced(node, {HasValue(root): TRUE, root: value})


def moving_atoms(expr: Expr, unknown: Expr) -> list[Expr]:
    """The parts that hold `unknown`, in which `expr` is a rational function."""
    if not expr.has(unknown):
        return []
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return list(dict.fromkeys(atom for part in expr.args for atom in moving_atoms(part, unknown)))
    return [expr]


def coefficients(expr: Expr, atom: Expr) -> list[Expr] | None:
    """The coefficients of the powers of `atom`, from the constant up; None unless it is a polynomial."""
    if expr == atom:
        return [S.Zero, S.One]
    if not expr.has(atom):
        return [expr]
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _HIGHEST_DEGREE:
        arguments = [expr.base] * int(expr.exp)
    elif expr.is_Add or expr.is_Mul:
        arguments = list(expr.args)
    else:
        return None
    found = [inner for argument in arguments if (inner := coefficients(argument, atom))]
    if len(found) < len(arguments):
        return None
    return (
        [Add(*terms) for terms in zip_longest(*found, fillvalue=0)] if expr.is_Add else reduce(_times, found)
    )


def _times(first: list[Expr], second: list[Expr]) -> list[Expr]:
    return [
        Add(*(a * second[power - n] for n, a in enumerate(first) if 0 <= power - n < len(second)))
        for power in range(len(first) + len(second) - 1)
    ]


def likely_zeros(expr: Expr, unknown: Expr) -> Iterator[Expr]:
    """Suggestions only: one may have no value, or not be a zero."""
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
        for factor in expr.args:
            yield from likely_zeros(factor, unknown)
        return
    atoms = moving_atoms(expr, unknown)
    match coefficients(expr.as_numer_denom()[0], atoms[0]) if len(atoms) == 1 else None:
        case [constant, linear]:
            yield from _inverted(atoms[0], -constant / linear, unknown)
        case [constant, linear, square]:
            for side in (-1, 1):
                value = (side * sqrt(linear**2 - 4 * square * constant) - linear) / (2 * square)
                yield from _inverted(atoms[0], value, unknown)


def _inverted(atom: Expr, value: Expr, unknown: Expr) -> Iterator[Expr]:
    if atom == unknown:
        yield value
    elif atom.is_Pow and not atom.exp.has(unknown):
        yield from likely_zeros(atom.base - value ** (1 / atom.exp), unknown)
    elif atom.is_Pow and not atom.base.has(unknown):
        yield from likely_zeros(atom.exp - log(value) / log(atom.base), unknown)
    elif atom.func in _INVERSES:
        yield from likely_zeros(atom.args[0] - _INVERSES[atom.func](value), unknown)
    else:
        yield from _aligned(atom, value, unknown)


def matches(pattern: Expr, unknown: Symbol, target: Basic) -> list[Expr]:
    """Values of `unknown` that make some function in `pattern` coincide with one in `target`."""
    functions = [
        part for part in parts(target, Expr) if _is_function(part) and unknown not in part.free_symbols
    ]
    found = (
        value
        for part in parts(pattern, Expr)
        if _is_function(part) and unknown in part.free_symbols
        for other in functions
        for value in _aligned(part, other, unknown)
    )
    return list(dict.fromkeys(value for value in found if unknown not in value.free_symbols))


def _is_function(node: Expr) -> bool:
    return bool(node.args) and not (node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))


def _aligned(part: Expr, other: Expr, unknown: Expr) -> Iterator[Expr]:
    if part.func != other.func or len(part.args) != len(other.args):
        return
    if isinstance(part, Integral):
        pairs = zip(part.limits[-1][1:], other.limits[-1][1:], strict=False)
    elif isinstance(part.args[0], Head) and part.args[0].name != other.args[0].name:
        return
    else:
        pairs = zip(part.args, other.args, strict=True)
    for mine, theirs in pairs:
        if isinstance(mine, Expr) and (line := coefficients(mine, unknown)) and len(line) == 2:
            yield (theirs - line[0]) / line[1]
