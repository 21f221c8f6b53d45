"""The proof method: a goal becomes one formula that must hold throughout a box."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import Any

import sympy
from flint import arb
from sympy import Basic, Expr, Rational, S, Symbol

from numeric.balls import EvaluationError, truth, with_precision
from numeric.intervals.boxes import Paving
from numeric.intervals.clauses import is_numeric
from numeric.intervals.line import Stuck, Sweep, has_interior, working_bits
from symbolic.core.domain import Domain
from symbolic.core.evidence import Point
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import AnyOf, Compare, Formula

_MOST_VARIABLES = 5
_HANDOVER = 16
_MOST_HANDED = 4
_WAVES = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)


def prove_by_intervals(goal: Goal, prover: Prover) -> Step | None:
    """Prove a goal in at most five variables by certified enclosures."""
    if not goal.claim.free_symbols and truth(goal.claim, {}):
        return Step("certified evaluation", goal.claim)
    try:
        return _search(goal, prover)
    except (Stuck, EvaluationError):
        return None


def suspect_point(goal: Goal) -> Point | None:
    """For a goal in one variable, a point in a dip too narrow for sampling to find. It is not certified."""
    try:
        if len(goal.symbols) == 1:
            _search(goal, None)
    except Stuck as stuck:
        return None if stuck.suspect is None else {goal.symbols[0]: stuck.suspect}
    except EvaluationError:
        pass
    return None


def _search(goal: Goal, prover: Prover | None) -> Step:
    if not is_numeric(goal.claim) or _is_identity(goal.claim):
        raise Stuck
    formula = AnyOf(*(hypothesis.negated() for hypothesis in _bearing(goal)), goal.claim)
    symbols = sorted(formula.free_symbols, key=str)
    if not 0 < len(symbols) <= _MOST_VARIABLES or not all(has_interior(goal.domain(s)) for s in symbols):
        raise Stuck
    periods = {
        symbol: period for symbol in symbols if (period := _period(formula, symbol, goal.domain(symbol)))
    }
    domains = {s: Domain(S.Zero, periods[s], True, True) if s in periods else goal.domain(s) for s in symbols}
    ends = (end for domain in domains.values() for end in (domain.low, domain.high))
    method = _on_line if len(symbols) == 1 else _on_box
    reason, subgoals = with_precision(working_bits(formula, *ends), method, formula, domains, goal)
    if periods:
        reason += ", which is one period: " + ", ".join(f"{period} in {x}" for x, period in periods.items())
    beneath = []
    for where, subgoal in subgoals.items():
        if prover is None or (step := prover.prove(subgoal)) is None:
            raise Stuck
        beneath.append(Step(where, None, (step,)))
    return Step(reason, goal.claim, tuple(beneath))


def _is_identity(claim: Formula) -> bool:
    """Enclosures never show an equation on a whole interval, unless a kink makes it trivial."""
    return (
        isinstance(claim, Compare)
        and claim.op == "=="
        and not claim.has(sympy.Piecewise, sympy.sign, sympy.Max, sympy.Min)
    )


def _bearing(goal: Goal) -> list[Formula]:
    """The hypotheses that can be enclosed and are tied to the claim, as far as there is room for them."""
    usable = [hypothesis for hypothesis in goal.hypotheses if is_numeric(hypothesis)]
    symbols = set(goal.claim.free_symbols)
    for _ in range(_MOST_VARIABLES):
        for hypothesis in usable:
            joined = symbols | hypothesis.free_symbols
            if (not symbols or symbols & hypothesis.free_symbols) and len(joined) <= _MOST_VARIABLES:
                symbols = joined
    return [hypothesis for hypothesis in usable if hypothesis.free_symbols <= symbols]


def _frequencies(node: Basic, x: Symbol) -> Iterator[Rational | None]:
    """The rational k of each wave in k*x + c, and None wherever else x occurs."""
    if isinstance(node, _WAVES):
        frequency, rest = node.args[0].as_independent(x, as_Add=True)[1].as_coeff_Mul()
        if rest == x and frequency.is_Rational:
            yield frequency
            return
    if node == x:
        yield None
    for argument in node.args:
        yield from _frequencies(argument, x)


def _period(formula: Formula, x: Symbol, domain: Domain) -> Expr | None:
    if not (domain.low.is_infinite or domain.high.is_infinite):
        return None
    frequencies: set[Any] = set(_frequencies(formula, x))
    return None if None in frequencies else 2 * S.Pi / abs(reduce(sympy.gcd, frequencies))


class _Delegating(Sweep):
    """Hands the stretch beside an end back to the prover when no expansion settles it."""

    def __init__(self, formula: Formula, x: Symbol, domain: Domain) -> None:
        super().__init__(formula, x, domain)
        self.handed: list[Domain] = []

    def without_expansion(self, point: Expr, side: int) -> arb:
        edge = S(-side * _HANDOVER) if point.is_infinite else point + Rational(side, _HANDOVER)
        stretch = Domain(point, edge, False, True) if side > 0 else Domain(edge, point, True, False)
        # A stretch that is not well inside the domain would come back here as the same goal.
        inside = Domain(self.domain.low, self.domain.high).contains(edge)
        if len(self.handed) >= _MOST_HANDED or not truth(inside, {}):
            raise Stuck
        self.handed.append(stretch)
        return arb(_HANDOVER)


def _on_line(formula: Formula, domains: dict[Symbol, Domain], goal: Goal) -> tuple[str, dict[str, Goal]]:
    """The reason, and the subgoals that are left, by where they lie."""
    ((x, domain),) = domains.items()
    sweep = (_Delegating if domain == goal.domain(x) else Sweep)(formula, x, domain)
    sweep.run()
    reason = (
        f"interval arithmetic with Taylor forms on {_counted(sweep.pieces, 'piece', 'pieces')} of {domain}"
    )
    if sweep.points:
        reason += f", and expansions with bounded remainders at {x} = {', '.join(map(str, sweep.points))}"
    handed = sweep.handed if isinstance(sweep, _Delegating) else []
    return reason, {f"for {x} in {part}": replace(goal, domains={**goal.domains, x: part}) for part in handed}


def _on_box(formula: Formula, domains: dict[Symbol, Domain], goal: Goal) -> tuple[str, dict[str, Goal]]:
    paving = Paving(formula, domains)
    paving.run()
    if any(domains[x] != goal.domain(x) for x, _ in paving.faces):
        raise Stuck
    faces = {f"at {x} = {end}": _on_face(goal, x, end) for x, end in sorted(paving.faces, key=str)}
    return f"interval arithmetic on {_counted(paving.boxes, 'box', 'boxes')}", faces


def _on_face(goal: Goal, x: Symbol, end: Expr) -> Goal:
    hypotheses = tuple(hypothesis.at({x: end}) for hypothesis in goal.hypotheses)
    return Goal(goal.claim.at({x: end}), goal.domains, hypotheses)


def _counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"
