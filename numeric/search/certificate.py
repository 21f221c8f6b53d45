"""The one place where a guess becomes a witness. Everything else in this package only suggests."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property

from flint import ctx
from sympy import Abs, Derivative, Expr, I, Integral, Max, Min, Piecewise, Pow, S, Symbol, nan, sign, zoo

from numeric.balls import EvaluationError, evaluator, exact_value, truth
from numeric.search.description import described
from numeric.search.instances import at_any_index, entries, opened, written_out
from numeric.search.space.numbers import as_ball, ball_or_nan
from symbolic.core.applied import Root, Unspecified, realise, unspecified_in
from symbolic.core.convert import as_expression
from symbolic.core.evidence import Point, Witness
from symbolic.core.goal import Goal, Prover
from symbolic.core.logic import TRUE, AllOf, AnyOf, Compare, Formula, HasValue, conjuncts
from symbolic.core.shapes import Limit
from symbolic.core.sums import Entry
from symbolic.definedness import needs_of, requirements
from symbolic.limits.regularity import smooth
from symbolic.real import NoValue

Scalars = Mapping[Symbol, Expr]

_LARGEST_POWER = 10**4
_BRANCHING = (Abs, sign, Min, Max, Piecewise)
_OPAQUE = (Integral, Derivative, Limit)


def certify(
    goal: Goal, point: Point, prover: Prover, functions: Mapping[str, Expr] | None = None
) -> Witness | None:
    """A witness, if the point lies in the domains, meets the hypotheses, and the claim is false there.

    Every part must have a value at the point. The point may name the inner points of ForAll and Monotone.
    """
    lengths = {len(value) for value in point.values() if isinstance(value, tuple)}
    if len(lengths) > 1 or 0 in lengths:
        return None
    length = max(lengths, default=0)
    scalars: dict[Symbol, Expr] = {}
    for symbol, value in point.items():
        if isinstance(symbol, Entry) != isinstance(value, tuple):
            return None
        values = value if isinstance(value, tuple) else (value,)
        scalars.update(zip(entries(symbol, length), map(as_expression, values), strict=True))
    goal = at_any_index(goal)
    inner = opened(goal.claim, goal.symbols)
    stated = goal.asking(inner) if inner.free_symbols <= point.keys() else goal
    return Certifier(stated, prover, functions or {}, length).witness(scalars)


class Certifier:
    """Certifies points for one choice of concrete functions and of the lists' length."""

    def __init__(
        self, goal: Goal, prover: Prover, functions: Mapping[str, Expr], length: int, thorough: bool = True
    ) -> None:
        self._goal, self._prover, self._functions, self._length = goal, prover, dict(functions), length
        self._prove: Callable = prover.prove if thorough else prover.prove_quickly

    def witness(self, point: Scalars) -> Witness | None:
        symbols = self._goal.symbols
        if not all(entry in point for symbol in symbols for entry in entries(symbol, self._length)):
            return None
        if not all(map(self._is_real_number, point.values())):
            return None
        claim = self._concrete(self._goal.claim)
        if claim is None or truth(claim, point):
            return None
        if not all(part is not None and self._shown(part, point) for part in self._premises):
            return None
        failing = self._shown(claim.negated(), point)
        if not failing or not self._functions_are_smooth():
            return None
        lists = {s: tuple(point[entry] for entry in entries(s, self._length)) for s in symbols}
        values = {s: value if isinstance(s, Entry) else value[0] for s, value in lists.items()}
        found = described(failing[-1], point, self._prover, alone=failing[-1] == claim.negated())
        return Witness(values, self._functions, found)

    @cached_property
    def _premises(self) -> list[Formula | None]:
        """All that must hold before the claim means anything, each part relying on those before it."""
        return [self._concrete(part) for part in self._stated_premises()]

    def _stated_premises(self) -> Iterator[Formula]:
        goal = self._goal
        yield from (goal.domain(symbol).contains(symbol) for symbol in goal.symbols)
        for hypothesis in goal.hypotheses:
            yield from needs_of(hypothesis)
            yield hypothesis
        # An integrand's poles are what may make an integral diverge, so they cannot disqualify a witness.
        is_convergence = isinstance(goal.claim, HasValue) and isinstance(goal.claim.args[0], Integral)
        needs = (each for each in requirements(goal.claim) if each.necessary or not is_convergence)
        yield from (each.formula for each in needs)

    def _concrete(self, formula: Formula) -> Formula | None:
        if formula.has(Entry) and not self._length:
            return None
        formula = written_out(realise(formula, self._functions) if self._functions else formula, self._length)
        return None if unspecified_in(formula) else formula

    def _is_real_number(self, value: Expr) -> bool:
        if value.is_Rational:
            return True
        if value.free_symbols or not ball_or_nan(value, {}, 128).is_finite():
            return False
        return all(_crosses_once(root) or self._shown(HasValue(root), {}) for root in value.atoms(Root))

    def _functions_are_smooth(self) -> bool:
        """Each has a value and every derivative all over its domain, closed ends included."""
        for use in sorted(unspecified_in(AllOf(*self._goal.hypotheses, self._goal.claim)), key=str):
            formula = self._functions[use.name]
            if formula.has(*_BRANCHING) or not formula.free_symbols <= set(use.parameters):
                return False
            general: Unspecified = use(*use.parameters)
            for need in (*needs_of(formula), *conjuncts(smooth(formula, set(use.parameters)))):
                if not self._prove(Goal(need, hypotheses=conjuncts(general.in_domain))):
                    return False
        return True

    def _shown(self, formula: Formula, point: Scalars) -> list[Formula] | None:
        """The leaves that make the formula true at the point, if that is certain.

        A leaf with no value is only met where an earlier part has settled the matter the same way.
        """
        if isinstance(formula, AnyOf):
            parts = sorted(formula.args, key=lambda part: not truth(part, point))
            return next(filter(None, (self._shown(part, point) for part in parts)), None)
        if isinstance(formula, AllOf):
            leaves = [TRUE]
            for part in formula.args:
                if not (more := self._shown(part, point)):
                    return None
                leaves += more
            return leaves
        known = truth(formula, point)
        return [formula] if known or (known is None and self._proved_at(formula, point)) else None

    def _proved_at(self, leaf: Formula, point: Scalars) -> bool:
        if _has_vast_power(leaf, point):
            return False
        try:
            ground = _grounded(leaf, point)
        except (TypeError, ValueError):
            return False  # SymPy refuses to compare a number that is not real.
        if ground.has(nan, zoo, I, NoValue):
            return False
        residuals = [root.residual(root) for root in point.values() if isinstance(root, Root)]
        zeros = {side * residual: S.Zero for residual in residuals for side in (1, -1)}
        finite = isinstance(ground, Compare) and not ground.has(S.Infinity, S.NegativeInfinity)
        if finite and ground.difference.xreplace(zeros) is S.Zero:
            return ground.op in ("<=", "==", ">=")
        return self._prove(Goal(ground.xreplace(zeros))) is not None


def _crosses_once(root: Root) -> bool:
    """The equation changes sign across its bracket, and its slope is nowhere zero on it."""
    body, x, low, high = root.problem.args[:4]
    if not (low.is_Rational and high.is_Rational and low < high) or body.has(*_BRANCHING, *_OPAQUE):
        return False
    if not all(not inner.free_symbols and _crosses_once(inner) for inner in body.atoms(Root)):
        return False
    with ctx.workprec(128):
        value, slope = evaluator([body, body.diff(x)], [x])([as_ball(low).union(as_ball(high))])
    ends = ball_or_nan(body, {x: low}, 128) * ball_or_nan(body, {x: high}, 128)
    return bool(value.is_finite() and (slope > 0 or slope < 0) and ends < 0)


def _grounded(leaf: Formula, point: Scalars) -> Formula:
    """Where it can be done, branches are chosen by certified signs rather than by SymPy's floats."""
    if isinstance(leaf, Compare) and leaf.has(*_BRANCHING):
        with suppress(EvaluationError):
            return Compare(exact_value(leaf.left, point), leaf.op, exact_value(leaf.right, point))
    return leaf.at(point)


def _has_vast_power(leaf: Formula, point: Scalars) -> bool:
    """SymPy would try to write out 2^x at x = 10^20."""
    exponents = (power.exp for power in leaf.atoms(Pow))
    varying = (e for e in exponents if e.free_symbols and e.free_symbols <= point.keys())
    return any(abs(ball_or_nan(exponent, point, 64)) > _LARGEST_POWER for exponent in varying)
