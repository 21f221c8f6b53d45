"""What a witness shows its reader: the two sides of the relation that fails."""

from collections.abc import Mapping
from contextlib import suppress

from flint import arb, ctx
from sympy import CRootOf, Expr, Function, Integral, Pow, Symbol

from numeric.search.space.numbers import as_ball, ball_or_nan, complexity, magnitude, roundings, shown
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol, substitute
from symbolic.core.budget import budget, time_left
from symbolic.core.evidence import Witness
from symbolic.core.goal import Goal, Prover
from symbolic.core.logic import TRUE, Compare, Fails, Formula
from symbolic.core.shapes import Limit, RootCount
from symbolic.limits import limit_of
from symbolic.printing import text

_DIGITS = 12
_MOST_DIGITS = 120
_SHORT = 60


def described(holding: Formula, point: Mapping[Symbol, Expr], prover: Prover, alone: bool) -> dict[str, str]:
    """`holding` is the negation of the part of the claim that fails; `alone` if there is no other part."""
    found = {}
    if not alone and len(written := text(holding.negated())) <= 2 * _SHORT:
        found["relation"] = written
    # The verdict stands without these, so they may neither use up its time nor lose it by failing.
    with budget(min(2, time_left() / 2)), suppress(Exception):
        if isinstance(holding, Compare):
            sides = [_with_limits_taken(side, point, prover) for side in (holding.left, holding.right)]
            found |= _values(dict(zip(("left", "right"), sides, strict=True)), point)
        elif isinstance(holding, Fails) and isinstance(holding.args[0], RootCount):
            found |= _root_count(holding.args[0].at(point), prover)
    if isinstance(holding, Compare) and holding.op == "==" and {"left", "right"} <= found.keys():
        found["left"] = found["right"] = min(found["left"], found["right"], key=len)
    return found


def written_point(witness: Witness) -> dict[str, str | list[str]]:
    """Each symbol's value and each function's formula, as text by name."""
    point = sorted(witness.point.items(), key=lambda item: item[0].name)
    values = {s.name: list(map(_spelt_out, v)) if isinstance(v, tuple) else _spelt_out(v) for s, v in point}
    return values | {name: _spelt_out(formula) for name, formula in witness.functions.items()}


def _spelt_out(value: Expr) -> str:
    """An enclosure is written root(f, x, low, high): the only zero of f between the two ends."""
    roots = sorted(value.atoms(Root, CRootOf), key=str)
    written = text(value.xreplace({root: real_symbol(f"root{n}_") for n, root in enumerate(roots)}))
    for n, root in enumerate(roots):
        parts = root.problem.args[:4] if isinstance(root, Root) else _isolated(root)
        written = written.replace(f"root{n}_", f"root({', '.join(map(_spelt_out, parts))})")
    return written


def _isolated(root: CRootOf) -> tuple[Expr, ...]:
    """An algebraic number's polynomial and variable, and the ends of a bracket that holds no other root."""
    x = real_symbol("x")
    with ctx.workprec(400):
        decimals = list(roundings(as_ball(root), 100))[12:]
    brackets = (sorted(pair) for pair in zip(decimals[::2], decimals[1::2], strict=True))
    return root.poly.as_expr(x), x, *next(ends for ends in brackets if root.poly.count_roots(*ends) == 1)


def _with_limits_taken(side: Expr, point: Mapping[Symbol, Expr], prover: Prover) -> Expr:
    if not side.has(Limit):
        return side

    def taken(limit: Limit) -> Expr:
        found = None if limit.free_symbols else limit_of(limit, Goal(TRUE), prover)
        return found[0] if found else limit

    return substitute(side, point).replace(lambda part: isinstance(part, Limit), taken)


def _values(sides: Mapping[str, Expr], point: Mapping[Symbol, Expr]) -> dict[str, str]:
    """Exact where that is short, and otherwise with enough digits to tell the sides apart."""
    balls: dict[str, arb] = {}
    dear = any(side.has(Integral, Root) for side in sides.values())
    for bits in (64, 160) if dear else (64, 256, 1024):
        balls = {name: ball_or_nan(side, point, bits) for name, side in sides.items()}
        with ctx.workprec(bits):
            gap = balls["left"] - balls["right"]
        if gap.rel_accuracy_bits() > 8 and all(value.rel_accuracy_bits() > 45 for value in balls.values()):
            break
    digits = _DIGITS
    if gap.is_finite() and not gap.contains(0):
        hidden = max(map(magnitude, balls.values())) - magnitude(gap)
        digits = min(max(digits, hidden * 3 // 10 + 3), _MOST_DIGITS)
    texts = {name: _written(side, point, balls[name], digits) for name, side in sides.items()}
    return {name: written for name, written in texts.items() if written}


def _written(side: Expr, point: Mapping[Symbol, Expr], value: arb, digits: int) -> str | None:
    tame = all(power.exp.is_Rational and complexity(power.exp) < 12 for power in side.atoms(Pow))
    # SymPy is slow to evaluate functions of numbers, so that is left to the ball unless it cannot tell.
    is_worthwhile = not side.atoms(Function) or not value.is_finite() or value.contains(0)
    if tame and is_worthwhile and all(complexity(point[symbol]) < _SHORT for symbol in side.free_symbols):
        exact = substitute(side, point)
        if exact.is_infinite or (exact.is_Rational and complexity(exact) < _SHORT):
            return text(exact)
    if not value.is_finite():
        return None
    if value.contains(0):
        return "0" if value.is_zero() else f"0 (to within {shown(value.abs_upper(), 1)})"
    decimal = shown(value, max(1, min(digits, value.rel_accuracy_bits() * 3 // 10)))
    if side.is_number and not side.is_Rational and not side.has(Root) and len(closed := text(side)) < _SHORT:
        return f"{closed} = {decimal}"
    return decimal


def _root_count(claimed: RootCount, prover: Prover) -> dict[str, str]:
    for count in range(4):
        exactly = RootCount(*claimed.args[:4], count, count)
        if not claimed.least <= count <= claimed.most and prover.prove(Goal(exactly)):
            return {"roots": str(count)}
    return {}
