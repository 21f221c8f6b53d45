"""Questions about the shape of an expression or a formula."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from sympy import (
    Abs,
    Basic,
    Derivative,
    Expr,
    Float,
    Integral,
    Max,
    Min,
    Piecewise,
    Pow,
    S,
    Subs,
    Symbol,
    log,
    sign,
)

from symbolic.core.binding import Binder, real_symbol, substitute
from symbolic.core.goal import Goal
from symbolic.core.shapes import Limit
from symbolic.core.sums import Total, is_indexed, spans_lists
from symbolic.real import real_apply

_CLOSED = (Binder, Integral, Derivative, Subs, Total, Piecewise)
_NOT_REAL = (S.Infinity, S.NegativeInfinity, S.ComplexInfinity, S.NaN, S.ImaginaryUnit)


@lru_cache(maxsize=20_000)
def size(node: Basic) -> int:
    return 1 + sum(map(size, node.args))


@lru_cache(maxsize=20_000)
def symbols_of(node: Basic) -> frozenset[Symbol]:
    """The free symbols. SymPy finds them afresh each time."""
    return frozenset(node.free_symbols)


def is_atom(expr: Basic) -> bool:
    """Whether it is an expression that arithmetic alone does not take apart."""
    return (
        isinstance(expr, Expr)
        and bool(expr.args)
        and not (expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer))
    )


def open_parts(node: Basic) -> Iterator[Basic]:
    """The distinct parts, innermost first, that have a value wherever the whole has one.

    What lies inside a binder, a sum, a derivative or a branch is left out.
    """
    seen: set[Basic] = set()

    def walk(part: Basic) -> Iterator[Basic]:
        if part not in seen:
            seen.add(part)
            if not isinstance(part, _CLOSED):
                for inner in part.args:
                    yield from walk(inner)
            yield part

    return walk(node)


@lru_cache(maxsize=20_000)
def is_real_valued(node: Basic) -> bool:
    """Whether it is free of infinities, and of limits, which may be infinite or missing."""
    if isinstance(node, Limit | Float) or node in _NOT_REAL:
        return False
    if isinstance(node, Integral):
        ends = (end for limit in node.limits for end in limit[1:] if end not in _NOT_REAL[:2])
        return is_real_valued(node.function) and all(map(is_real_valued, ends))
    # The bracket of a root is hidden in its head, where an infinite end does no harm.
    return all(map(is_real_valued, node.args))


@lru_cache(maxsize=5000)
def anonymous(node: Basic, depth: int = 0) -> Basic:
    """The node with standard names for its bound variables, so that equal ones compare equal."""
    name = real_symbol(f"<{depth}>")
    if isinstance(node, Binder):
        body = anonymous(substitute(node.body, {node.variable: name}), depth + 1)
        return node.func(body, name, *(anonymous(outer, depth) for outer in node.args[2:]))
    if isinstance(node, Integral) and len(node.limits) == 1 and len(node.limits[0]) == 3:
        variable, low, high = node.limits[0]
        return Integral(anonymous(substitute(node.function, {variable: name}), depth + 1), (name, low, high))
    if isinstance(node, Integral | Derivative | Subs) or not node.has(Binder, Integral):
        return node
    return node.func(*(anonymous(part, depth) for part in node.args))


def is_uniform(node: Basic, goal: Goal) -> bool:
    """Whether it is safe to assume the node, or to substitute by it.

    Beside a sum, what is said of one entry of a list would be taken to be said of them all.
    """
    return not (is_indexed(node) and any(map(spans_lists, (goal.claim, *goal.hypotheses))))


@lru_cache(maxsize=20_000)
def is_rational_function(node: Basic) -> bool:
    """Whether it is built of symbols and numbers by arithmetic alone."""
    return not any(is_atom(part) and symbols_of(part) for part in open_parts(node))


def with_part(node: Any, old: Expr, new: Expr) -> Any:
    """The node with `new` for `old`, wherever that is among its open parts."""
    if node == old:
        return new
    if isinstance(node, _CLOSED) or not node.has(old):
        return node
    parts = [with_part(part, old, new) for part in node.args]
    return (
        real_apply(node.func, *parts)
        if isinstance(node, Abs | sign | Min | Max | Pow | log)
        else node.func(*parts)
    )
