"""The value of a limit, or that it has none."""

from dataclasses import replace

from sympy import Expr, Integral, Mul, S, fraction, pi

from symbolic.core.applied import Root, Unspecified
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import FALSE, AllOf, Compare
from symbolic.core.shapes import Limit
from symbolic.core.sums import Total
from symbolic.limits.approach import Approach, approaches
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.continuity import Continuity, Solver
from symbolic.limits.inverses import changes_of_variable
from symbolic.limits.nodes import outermost, replaced
from symbolic.limits.outcomes import Outcome, value_by_cases
from symbolic.limits.regularity import smooth
from symbolic.limits.rewriting import NoValue, Rewriting

PHASES = (S.Zero, pi / 2, pi, 3 * pi / 2, pi / 4)
OPAQUE = (Integral, Root, Unspecified, Total)
_MOST_DERIVATIVES = 3


def outcome_of(limit: Limit, signs: Signs) -> Outcome:
    if limit.point.has(Limit):
        raise Unknown
    body, sides = approaches(limit, signs.goal)
    outcomes = []
    for approach in sides:
        outcomes.append(one_sided(_without_inner_limits(body, approach, signs), approach, signs))
        if outcomes[-1].value is None:
            return outcomes[-1]
    first, last = outcomes[0], outcomes[-1]
    if _differ(first.value, last.value, signs):
        return Outcome(None, "the limits from the two sides differ")
    return first


def _without_inner_limits(body: Expr, approach: Approach, signs: Signs) -> Expr:
    values = {}
    for inner in outermost(body, Limit):
        found = limit_of(inner, approach.nearby(signs.goal), signs.prover)
        if found is None or not is_finite(found[0]):
            raise Unknown
        values[inner] = found[0]
        signs.record(found[1])
    body = replaced(body, values)
    if body.has(Limit):
        raise Unknown
    return body


def _differ(first: Expr, second: Expr, signs: Signs) -> bool:
    if first == second or first in INFINITIES or second in INFINITIES:
        return first != second
    return not signs.vanishes(first - second)


def one_sided(body: Expr, approach: Approach, signs: Signs, derivatives: int = 0) -> Outcome:
    def solve(part: Expr, way: Approach, taken: int = derivatives) -> Expr:
        value = one_sided(part, way, signs, taken).value
        if value is None:
            raise Unknown
        return value

    try:
        return Outcome(Continuity(approach, signs).limit(body), "by continuity")
    except Unknown:
        pass
    for changed, way in changes_of_variable(body, approach, signs, solve):
        outcome = one_sided(changed, way, signs, derivatives)
        return replace(outcome, reason=f"{outcome.reason}, with the inverse function as the variable")
    try:
        return _by_expansion(body, approach, signs)
    except Unknown:
        pass
    try:
        return Outcome(Continuity(approach, signs, solve).limit(body), "from the limits of its parts")
    except Unknown:
        if derivatives == _MOST_DERIVATIVES or not body.has(*OPAQUE):
            raise
    quotient = _quotient_of_derivatives(body, approach, signs, solve)
    return Outcome(solve(quotient, approach, derivatives + 1), "by l'Hopital's rule")


def _by_expansion(body: Expr, approach: Approach, signs: Signs) -> Outcome:
    rewriting = Rewriting(body, approach, signs)
    try:
        value = rewriting.limit(body)
        if not value.free_symbols & signs.wandering:
            return Outcome(value, "by expansion in the dominant scale")
    except NoValue:
        return Outcome(None, "it has no value at points as near as one likes")
    except Unknown:
        pass
    if len(rewriting.angles) == 1 and _oscillates(body, approach, signs):
        return Outcome(None, "it does not settle as an unbounded angle turns")
    raise Unknown


def _oscillates(body: Expr, approach: Approach, signs: Signs) -> bool:
    """The angle passes through each phase without end, so each gives a sequence of points."""
    seen: list[Expr] = []
    for phase in PHASES:
        try:
            value = Rewriting(body, approach, signs, phase).limit(body)
        except NoValue:
            return True
        except Unknown:
            continue
        if not value.free_symbols & signs.wandering:
            if seen and _differ(seen[0], value, signs):
                return True
            seen.append(value)
    return False


def _quotient_of_derivatives(body: Expr, approach: Approach, signs: Signs, solve: Solver) -> Expr:
    """l'Hopital's rule, with the factors that have no closed form on top."""
    if not body.is_Mul:
        raise Unknown
    x = approach.variable
    top, bottom = fraction(Mul(*(part for part in body.args if part.has(*OPAQUE) and approach.moves(part))))
    if top is S.One:
        top, bottom = fraction(body)
    else:
        bottom = top / body
    end = solve(bottom, approach)
    if end not in INFINITIES and (signs.known(end) != 0 or signs.known(_finite(solve(top, approach))) != 0):
        raise Unknown
    regular = AllOf(smooth(top, {x}), smooth(bottom, {x}))
    if regular == FALSE or not signs.established(
        approach.eventually(regular & Compare(bottom.diff(x), "!=", 0))
    ):
        raise Unknown
    return top.diff(x) / bottom.diff(x)


def _finite(value: Expr) -> Expr:
    if value in INFINITIES:
        raise Unknown
    return value


def limit_of(limit: Limit, goal: Goal, prover: Prover, mixed: bool = False) -> tuple[Expr, Step] | None:
    """The limit throughout the goal's domain: oo, -oo or a finite expression, which may be a Piecewise.

    If `mixed`, the pieces may be infinite too; such an answer is for reading and not for arithmetic.
    """
    return value_by_cases(limit, lambda signs: outcome_of(limit, signs), goal, prover, mixed)
