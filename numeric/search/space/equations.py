"""What the hypotheses say about single variables: bounds, and values that equations fix."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from sympy import Abs, Add, Basic, Expr, Mul, S, Symbol, atan, exp, log, nan, tan, zoo

from numeric.search.space.numbers import as_ball, complexity
from symbolic.algebra.trees import symbols_of
from symbolic.core.binding import substitute
from symbolic.core.domain import REAL, Domain
from symbolic.core.logic import MIRROR, Compare, Formula
from symbolic.core.special import Phi, Phi_inv

_INVERSES = {exp: log, log: exp, atan: tan, Phi: Phi_inv, Phi_inv: Phi}


def is_equation(formula: Formula) -> bool:
    return isinstance(formula, Compare) and formula.op == "=="


def linear_parts(expr: Expr, symbol: Symbol) -> tuple[Expr, Expr] | None:
    """The slope and the intercept, if the expression is plainly linear in the symbol."""
    if expr == symbol:
        return S.One, S.Zero
    if not expr.has(symbol):
        return S.Zero, expr
    if expr.is_Add:
        slopes, intercepts = [], []
        for term in expr.args:
            if (parts := linear_parts(term, symbol)) is None:
                return None
            slopes.append(parts[0])
            intercepts.append(parts[1])
        return Add(*slopes), Add(*intercepts)
    if expr.is_Mul:
        varying = [factor for factor in expr.args if factor.has(symbol)]
        if len(varying) == 1 and (parts := linear_parts(varying[0], symbol)):
            rest = Mul(*(factor for factor in expr.args if factor is not varying[0]))
            return rest * parts[0], rest * parts[1]
    return None


def zero_of(expr: Expr, symbol: Symbol) -> Expr | None:
    """Where an expression that is linear in the symbol vanishes."""
    parts = linear_parts(expr, symbol)
    return None if parts is None or parts[0] is S.Zero else -parts[1] / parts[0]


def zeros_of(expr: Expr, symbol: Symbol, value: Expr = S.Zero) -> list[Expr]:
    """Candidates for where the expression takes the value, by undoing one operation at a time."""
    if linear_parts(expr, symbol):
        zero = zero_of(expr - value, symbol)
        return [] if zero is None else [zero]
    varying = [argument for argument in expr.args if argument.has(symbol)]
    if len(varying) != 1 or not value.is_number or complexity(value) > 200:
        return []
    (inner,) = varying
    rest = [argument for argument in expr.args if argument is not inner]
    if expr.is_Add or expr.is_Mul:
        targets = [value - Add(*rest) if expr.is_Add else value / Mul(*rest)]
    elif expr.is_Pow and inner is expr.base and expr.exp.is_Rational and complexity(expr.exp) < 10:
        size = value if as_ball(value) >= 0 else -value
        targets = [side * size ** (1 / expr.exp) for side in (1, -1)[: 1 + expr.exp.is_Integer]]
    elif isinstance(expr, Abs):
        targets = [value, -value]
    else:
        targets = [_INVERSES[expr.func](value)] if expr.func in _INVERSES else []
    real = (target for target in targets if as_ball(target).is_finite())
    return [zero for target in real for zero in zeros_of(inner, symbol, target)]


def eliminated(
    equations: Sequence[Expr], preferred: Sequence[Symbol]
) -> tuple[list[tuple[Symbol, Expr]], dict[int, Expr]]:
    """Values of some symbols, each in terms of the unsolved and the earlier ones; and the equations left."""
    pending = dict(enumerate(equations))
    solved: list[tuple[Symbol, Expr]] = []
    while found := _solvable(pending, preferred):
        index, symbol, value = found
        solved.insert(0, (symbol, value))
        pending = {n: substitute(rest, {symbol: value}) for n, rest in pending.items() if n != index}
    return solved, {n: rest for n, rest in pending.items() if rest is not S.Zero}


def _solvable(pending: Mapping[int, Expr], preferred: Sequence[Symbol]) -> tuple[int, Symbol, Expr] | None:
    present = {index: equation.free_symbols for index, equation in pending.items()}
    for index in sorted(pending, key=lambda n: len(present[n])):
        for symbol in filter(present[index].__contains__, preferred):
            value = zero_of(pending[index], symbol)
            if value is not None and not value.has(zoo, nan, S.Infinity, S.NegativeInfinity):
                return index, symbol, value
    return None


def bounds_on(symbol: Symbol, conditions: Iterable[Formula]) -> Iterator[tuple[str, Expr]]:
    """Each `symbol op value` that one of the conditions states."""
    for condition in conditions:
        if not isinstance(condition, Compare) or condition.op in ("==", "!="):
            continue
        if not condition.has(symbol):
            continue
        left, op, right = condition.left, condition.op, condition.right
        if isinstance(right, Abs):
            left, op, right = right, MIRROR[op], left
        if isinstance(left, Abs) and op[0] == "<":
            yield from bounds_on(symbol, (Compare(side * left.args[0], op, right) for side in (1, -1)))
        elif (parts := linear_parts(left - right, symbol)) and parts[0].is_Rational and parts[0] != 0:
            yield op if parts[0] > 0 else MIRROR[op], -parts[1] / parts[0]


def narrowed(symbol: Symbol, conditions: Iterable[Formula], domain: Domain = REAL) -> Domain:
    """The part of the domain that the conditions' constant bounds leave."""
    low, high, low_closed, high_closed = domain.low, domain.high, domain.low_closed, domain.high_closed
    for op, value in bounds_on(symbol, (c for c in conditions if symbols_of(c) == {symbol})):
        if not value.is_number or not as_ball(value).is_finite():
            continue
        if op[0] == ">" and (as_ball(value) > as_ball(low) or (value == low and op == ">")):
            low, low_closed = value, op == ">="
        elif op[0] == "<" and (as_ball(value) < as_ball(high) or (value == high and op == "<")):
            high, high_closed = value, op == "<="
    return Domain(low, high, low_closed, high_closed)


def subexpressions(nodes: Iterable[Basic]) -> list[Basic]:
    """Every distinct node, outermost first, in a fixed order."""
    found = list(dict.fromkeys(nodes))
    seen = set(found)
    for node in found:
        for arg in node.args:
            if arg not in seen:
                seen.add(arg)
                found.append(arg)
    return found
