"""Bound variables, and substitution that respects them."""

from collections.abc import Container, Mapping
from functools import lru_cache
from importlib import import_module
from itertools import count
from typing import Any

from sympy import (
    Basic,
    Derivative,
    Dummy,
    Expr,
    Integral,
    Piecewise,
    S,
    Subs,
    Symbol,
    piecewise_fold,
    preorder_traversal,
    sympify,
)

from symbolic.core.products import keep_roots_whole


def real_symbol(name: str) -> Symbol:
    """Symbols are only ever declared real: SymPy acts on sign assumptions, sometimes wrongly."""
    return Symbol(name, real=True)


def fresh_symbol(stem: str, taken: Container[Symbol]) -> Symbol:
    """The first of stem, stem_1, stem_2... that is not taken."""
    candidates = (real_symbol(f"{stem}_{n}" if n else stem) for n in count())
    return next(symbol for symbol in candidates if symbol not in taken)


class Binder:
    """Mixin for nodes whose args are (body, variable, *outer); the variable is bound in the body only."""

    args: tuple[Any, ...]
    func: Any

    @property
    def body(self) -> Any:
        return self.args[0]

    @property
    def variable(self) -> Symbol:
        return self.args[1]

    @property
    def free_symbols(self) -> set[Symbol]:
        return set(_free_in(self))

    def _eval_subs(self, old: Basic, new: Basic) -> Basic | None:
        return substitute(self, {old: new}) if old.is_Symbol else None


@lru_cache(maxsize=20_000)
def _free_in(node: Binder) -> frozenset[Symbol]:
    inner = frozenset(node.body.free_symbols - {node.variable})
    return inner.union(*(outer.free_symbols for outer in node.args[2:]))


def substitute(node: Any, values: Mapping[Symbol, Any]) -> Any:
    """Replace free symbols all at once, renaming a bound variable that would capture a value."""
    exact = {symbol: sympify(value, strict=True) for symbol, value in values.items()}
    return _substitute(node, exact, {})


def replaced_outside(node: Any, values: Mapping[Basic, Basic], closed: tuple[type, ...]) -> Any:
    """Replace subexpressions, without looking inside nodes of the closed kinds."""
    if node in values or isinstance(node, closed):
        return values.get(node, node)
    args = tuple(replaced_outside(argument, values, closed) for argument in node.args)
    return node if args == node.args else node.func(*args)


def _substitute(node: Any, values: dict[Symbol, Expr], done: dict[Basic, Basic]) -> Any:
    if not node.args:
        return values.get(node, node)
    if node not in done:
        done[node] = _rebuilt(node, values, done)
    return done[node]


def _rebuilt(node: Any, values: dict[Symbol, Expr], done: dict[Basic, Basic]) -> Any:
    if hasattr(node, "before_substitution"):
        node.before_substitution(values)
    if isinstance(node, Binder):
        body, variable = _under_binder(node.body, node.variable, values)
        return node.func(body, variable, *(_substitute(outer, values, done) for outer in node.args[2:]))
    if isinstance(node, Integral) and len(node.limits[-1]) == 3:
        variable, *ends = node.limits[-1]
        body, variable = _under_binder(_integrand(node), variable, values)
        return definite_integral(body, variable, *(_substitute(end, values, done) for end in ends))
    if node.is_Derivative:
        return _derivative_at(node, values)
    if isinstance(node, Subs):
        point = [_substitute(value, values, done) for value in node.point]
        return _at_point(node.expr, dict(zip(node.variables, point, strict=True)), values)
    args = tuple(_substitute(arg, values, done) for arg in node.args)
    if node.is_Relational and any(side is S.NaN or side.is_extended_real is False for side in args):
        # In the condition of a piece, a part with no value is one that its guard does not let be reached.
        return S.false
    return node if all(new is old for new, old in zip(args, node.args, strict=True)) else node.func(*args)


def definite_integral(body: Expr, variable: Symbol, low: Expr, high: Expr) -> Expr:
    """The integral, with no symbol of its ends bound by an integral inside it.

    To differentiate it SymPy puts an end for the variable, and would let the inner integral capture that.
    """
    if body.has(Integral):
        body = _not_binding(body, (low.free_symbols | high.free_symbols) - {variable})
    return Integral(body, (variable, low, high))


def _not_binding(node: Any, symbols: set[Symbol]) -> Any:
    if isinstance(node, Integral) and len(node.limits[-1]) == 3:
        variable, *ends = node.limits[-1]
        body = _integrand(node)
        if variable in symbols:
            old, variable = variable, fresh_symbol(variable.name, symbols | node.atoms(Symbol))
            body = substitute(body, {old: variable})
        return Integral(
            _not_binding(body, symbols), (variable, *(_not_binding(end, symbols) for end in ends))
        )
    args = tuple(_not_binding(arg, symbols) for arg in node.args)
    return node if args == node.args else node.func(*args)


def _integrand(node: Integral) -> Expr:
    """What the outermost variable runs through."""
    return Integral(node.function, *node.limits[:-1]) if len(node.limits) > 1 else node.function


def _derivative_at(node: Derivative, values: dict[Symbol, Expr]) -> Expr:
    """A variable of differentiation is both bound and free: a value is put for it only afterwards."""
    free = node.free_symbols
    changed = {symbol: value for symbol, value in values.items() if symbol in free and symbol != value}
    touched = set(changed).union(*(value.free_symbols for value in changed.values()))
    moved = [variable for variable in dict.fromkeys(node.variables) if variable in touched]
    if not moved:
        return Derivative(_substitute(node.expr, changed, {}), *node.variable_count, evaluate=False)
    return _at_point(node, {variable: changed.get(variable, variable) for variable in moved}, changed)


def _at_point(body: Expr, point: dict[Symbol, Expr], values: dict[Symbol, Expr]) -> Expr:
    """Subs(body, point), with the values put for the body's other symbols."""
    free = body.free_symbols
    others = {symbol: value for symbol, value in values.items() if symbol in free and symbol not in point}
    taken = (free - point.keys() - others.keys()).union(*(value.free_symbols for value in others.values()))
    names: dict[Symbol, Symbol] = {}
    for variable, value in point.items():
        is_renaming = value.is_Symbol and value not in taken
        names[variable] = value if is_renaming else fresh_symbol(variable.name, taken | value.free_symbols)
        taken.add(names[variable])
    if isinstance(body, Derivative):
        counts = [(names.get(variable, variable), count) for variable, count in body.variable_count]
        body = Derivative(_substitute(body.expr, others | names, {}), *counts, evaluate=False)
    else:
        body = _substitute(body, others | names, {})
    left = {names[variable]: value for variable, value in point.items() if names[variable] != value}
    return Subs(body, list(left), list(left.values())) if left else body


def _under_binder(body: Any, variable: Symbol, values: dict[Symbol, Expr]) -> tuple[Any, Symbol]:
    free = body.free_symbols
    inner = {symbol: value for symbol, value in values.items() if symbol != variable and symbol in free}
    incoming = set().union(*(value.free_symbols for value in inner.values()))
    if variable in incoming:
        inner[variable] = fresh_symbol(variable.name, incoming | free)
    return _substitute(body, inner, {}), inner.get(variable, variable)


def _binds(node: Basic) -> bool:
    return isinstance(node, Binder | Integral | Derivative | Subs) or hasattr(node, "before_substitution")


def _folded(expr: Any, evaluate: bool | None = True) -> Any:
    """SymPy's `piecewise_fold`, but leaving each Piecewise under the variable or index that it may hold."""
    if not isinstance(expr, Basic) or not expr.has(Piecewise):
        return expr
    closed = (node for node in preorder_traversal(expr) if _binds(node) and node.has(Piecewise))
    masks = {node: Dummy(real=True) for node in closed}
    masked = expr.xreplace(masks)
    if not masked.has(Piecewise):
        return expr
    return piecewise_fold(masked, evaluate).xreplace({mask: node for node, mask in masks.items()})


# Whenever SymPy builds an integral or a condition, it lifts every Piecewise inside to the top, which sets
# the variable of an inner integral, limit or sum free. It offers no hook, and models are built at any time.
for _module in ("sympy.concrete.expr_with_limits", "sympy.functions.elementary.piecewise"):
    vars(import_module(_module))["piecewise_fold"] = _folded
keep_roots_whole()
