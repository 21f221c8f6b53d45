"""Whether an integral converges: by continuity inside its range, and by comparison at the ends."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import Abs, Expr, Integral, Mul, Rational, S, atan, cos, erf, erfc, log, sin, tanh

from symbolic.core.applied import Unspecified
from symbolic.core.goal import Goal
from symbolic.core.logic import Compare, HasValue
from symbolic.core.special import Phi, Phi2
from symbolic.integrals.antiderivatives import lowered
from symbolic.integrals.pieces import pieces
from symbolic.integrals.span import Span, opened, order
from symbolic.integrals.terms import terms_of
from symbolic.limits.approach import Approach
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.evaluation import one_sided
from symbolic.limits.nodes import outermost
from symbolic.limits.regularity import continuous, smooth

_BOUNDED = (Phi, Phi2, sin, cos, atan, tanh, erf, erfc)
_MARGINS = (Rational(1, 2), Rational(1, 64))


def converges(integrand: Expr, span: Span, signs: Signs) -> bool:
    """True or False, each with proof; raises Unknown otherwise."""
    t = span.variable
    if span.is_bounded and span.holds_closed(continuous(integrand, {t}), signs):
        return True
    direction = order(span.low, span.high, signs)
    if direction == 0:
        return True
    verdicts: list[bool | None] = []
    for piece, part in pieces(integrand, span if direction > 0 else span.flipped(), signs):
        if not part.holds(continuous(piece, {t}), signs):
            verdicts.append(None)
            continue
        for end in part.ends:
            verdicts.append(_at_end(piece, end, signs))
            if verdicts[-1] is False:
                return False
    if None in verdicts:
        raise Unknown
    return True


def stated_integrals(goal: Goal) -> Iterator[Integral]:
    """Those that converge because a hypothesis speaks of them."""
    for hypothesis in goal.hypotheses:
        if isinstance(hypothesis, HasValue | Compare):
            yield from (each for side in hypothesis.args for each in outermost(side, Integral))


def _at_end(integrand: Expr, end: Approach, signs: Signs) -> bool | None:
    """For an integrand that is continuous near the end."""
    t = end.variable
    if end.point not in INFINITIES:
        with suppress(Unknown):
            condition = smooth(integrand, {t}).at({t: end.point})
            if not condition.has(S.NaN, S.ComplexInfinity, *INFINITIES) and signs.holds(condition):
                return True
    if integrand.has(Unspecified) and _like_a_stated_integral(integrand, end, signs):
        return True
    terms = terms_of(integrand, t)
    sizes = [Mul(*(part for part in Mul.make_args(term) if not _is_bounded(part))) for term in terms]
    if sizes != [integrand] and all(_is_small(size, end, signs) for size in dict.fromkeys(sizes)):
        return True
    with suppress(Unknown):
        return _by_growth(integrand, end, signs)
    return decays(integrand, end, signs) or None


def _is_bounded(factor: Expr) -> bool:
    base, power = factor.as_base_exp()
    return isinstance(base, _BOUNDED) and bool(power.is_Integer and power > 0)


def _is_small(size: Expr, end: Approach, signs: Signs) -> bool:
    """Whether it is absolutely integrable near the end."""
    if size.has(Unspecified) and _like_a_stated_integral(size, end, signs, absolutely=True):
        return True
    with suppress(Unknown):
        return _by_growth(size, end, signs)
    return False


def _far(end: Approach) -> tuple[Expr, Expr]:
    """A quantity s that tends to oo at the end, and the size of dt/ds."""
    if end.point in INFINITIES:
        return -end.direction * end.variable, S.One
    distance = end.direction * (end.variable - end.point)
    return 1 / distance, distance**2


def _limit(expr: Expr, end: Approach, signs: Signs) -> Expr:
    value = one_sided(expr, end, signs).value
    if value is None:
        raise Unknown
    return value


def _by_growth(integrand: Expr, end: Approach, signs: Signs) -> bool:
    """Compare with 1/s^p, then with 1/(s log(s)^p), and so on. What fails these keeps one sign."""
    s, stretch = _far(end)
    size = Abs(integrand, evaluate=False) * stretch
    for _ in range(3):
        size, s = size * s, log(s)
        direction = order(S.Zero, _limit(log(size, evaluate=False) / s, end, signs), signs)
        if direction:
            return direction < 0
    raise Unknown


def weighted(integrand: Expr, end: Approach) -> Iterator[Expr]:
    """If one of these stays bounded, the integrand is absolutely integrable near the end."""
    s, stretch = _far(end)
    return (integrand * stretch * s ** (1 + margin) for margin in _MARGINS)


def decays(integrand: Expr, end: Approach, signs: Signs) -> bool:
    for product in weighted(integrand, end):
        with suppress(Unknown):
            if is_finite(_limit(product, end, signs)):
                return True
    return False


def _like_a_stated_integral(integrand: Expr, end: Approach, signs: Signs, absolutely: bool = False) -> bool:
    """Limit comparison with an integrand that the hypotheses make integrable near this end."""
    for known in _integrable(integrand, end, signs):
        ratio = integrand / known
        if ratio.has(*filter(end.moves, known.atoms(Unspecified))) or not end.keeps_a_value(ratio, signs):
            continue
        if not (absolutely or end.moves(ratio)):
            return True
        one_signed = (end.eventually(Compare(known, op, 0)) for op in (">=", "<="))
        with suppress(Unknown):
            if is_finite(_limit(ratio, end, signs)) and any(map(signs.established, one_signed)):
                return True
    return False


def _integrable(integrand: Expr, end: Approach, signs: Signs) -> Iterator[Expr]:
    """The integrands of stated integrals with this end, and slopes of functions with a finite limit there."""
    for stated in stated_integrals(signs.goal):
        with suppress(Unknown):
            known, span = opened(stated, signs.goal, end.variable)
            if end in span.ends and _is_proper(span, signs):
                yield known
    for call in outermost(integrand, Unspecified):
        with suppress(Unknown):
            if (primitive := lowered(call, end.variable)) and is_finite(_limit(primitive, end, signs)):
                yield call


def _is_proper(span: Span, signs: Signs) -> bool:
    return (
        signs.known(span.high - span.low) == 1 if span.is_bounded else order(span.low, span.high, signs) > 0
    )
