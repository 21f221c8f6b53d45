"""Where an inverse function runs to an end of its range, its value becomes the variable."""

from collections.abc import Iterator

from sympy import Expr, S, Symbol, expand_mul

from symbolic.core.applied import Root
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.logic import AllOf, Compare, ForAll, implies
from symbolic.core.shapes import Monotone
from symbolic.core.special import Phi, Phi_inv
from symbolic.limits.approach import Approach
from symbolic.limits.cases import INFINITIES, Signs, Unknown
from symbolic.limits.continuity import Solver
from symbolic.limits.nodes import outermost, replaced
from symbolic.limits.regularity import continuous


def changes_of_variable(
    body: Expr, approach: Approach, signs: Signs, solve: Solver
) -> Iterator[tuple[Expr, Approach]]:
    """The same limit in a new variable, on which the old one depends continuously and strictly monotonely."""
    if not body.has(Root, Phi_inv):
        return
    y = fresh_symbol("y", {*body.atoms(Symbol), *signs.goal.symbols, *signs.goal.domains})
    for inverse in filter(approach.moves, [*outermost(body, Root), *outermost(body, Phi_inv)]):
        try:
            find = _of_root if isinstance(inverse, Root) else _of_quantile
            old, new = find(inverse, y, approach, signs, solve)
        except Unknown:
            continue
        values = {inverse: y}
        if isinstance(inverse, Phi_inv):
            values[Phi_inv(1 - inverse.args[0])] = -y
        yield substitute(replaced(body, values), {approach.variable: old}), new


def _solved(equation: Expr, x: Symbol) -> tuple[Expr, Expr]:
    """The zero of an equation that is linear in x, and its slope."""
    rest, moving = expand_mul(equation, deep=False).as_independent(x, as_Add=True)
    slope = expand_mul(moving / x, deep=False)
    if x in slope.free_symbols or slope is S.Zero:
        raise Unknown
    return -rest / slope, slope


def _of_quantile(
    quantile: Phi_inv, y: Symbol, approach: Approach, signs: Signs, solve: Solver
) -> tuple[Expr, Approach]:
    old, slope = _solved(quantile.args[0] - Phi(y), approach.variable)
    if approach.point in INFINITIES:
        raise Unknown
    end = substitute(quantile.args[0], {approach.variable: approach.point})
    direction = signs.of(slope) * approach.direction
    if not direction or signs.known(end if direction > 0 else 1 - end) != 0:
        raise Unknown
    return old, Approach(y, -direction * S.Infinity, direction)


def _of_root(root: Root, y: Symbol, approach: Approach, signs: Signs, solve: Solver) -> tuple[Expr, Approach]:
    low, high = root.problem.low, root.problem.high
    if approach.moves(low) or approach.moves(high):
        raise Unknown
    old, slope = _solved(root.residual(y), approach.variable)
    for new in (Approach(y, low, 1), Approach(y, high, -1)):
        try:
            end = solve(old, new)
        except Unknown:
            continue
        infinite = end in INFINITIES or approach.point in INFINITIES
        if end == approach.point or (not infinite and signs.known(end - approach.point) == 0):
            regular = AllOf(continuous(slope, {y}), Compare(slope, "!=", 0), continuous(old, {y}))
            monotone = Monotone(old, y, low, high, "<" if new.direction == approach.direction else ">")
            if signs.established(ForAll(implies(between(y, low, high), regular), y)) and signs.established(
                monotone
            ):
                return old, new
    raise Unknown
