"""Apply the rules from the leaves of a formula upward."""

from collections.abc import Callable, Sequence

from sympy import Basic, Derivative, Expr, Integral, Piecewise

from symbolic.core.applied import Root
from symbolic.core.shapes import Limit
from symbolic.stable import differences, products, series
from symbolic.stable.functions import Either

Rule = Callable[[Expr], Expr]

_READABLE: tuple[Rule, ...] = (differences.paired, differences.near_one, products.mills_ratios)
_THOROUGH: tuple[Rule, ...] = (
    series.expanded,
    differences.paired_closely,
    differences.near_one,
    differences.rationalised,
    products.mills_ratios,
    products.in_log_space,
)


def stabilised(expr: Expr) -> Expr:
    """The same value in a form for people to read: it adds only expm1, log1p, Psi and Piecewise."""
    return _rewritten(expr, _READABLE, {}).replace(Either, lambda *parts: Either(*parts).as_piecewise())


def for_evaluation(expr: Expr) -> Expr:
    """The same value with series and log-space products too, and the functions of `functions`.

    Roots and integrals are left whole: their bodies are rewritten by whoever solves them.
    """
    return _rewritten(expr, _THOROUGH, {})


def _rewritten(node: Basic, rules: Sequence[Rule], done: dict[Basic, Basic]) -> Expr:
    if not node.args or isinstance(node, Root | Integral | Limit | Derivative):
        return node
    if node not in done:
        if isinstance(node, Piecewise):
            pieces = ((_rewritten(value, rules, done), condition) for value, condition in node.args)
            done[node] = Piecewise(*pieces, evaluate=False)
        else:
            args = tuple(_rewritten(arg, rules, done) for arg in node.args)
            result = node if args == node.args else node.func(*args)
            for rule in rules:
                result = rule(result)
            done[node] = result
    return done[node]
