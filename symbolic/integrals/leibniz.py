"""Derivatives of integrals, by Leibniz's rule where its hypotheses can be proved."""

from collections.abc import Set
from contextlib import suppress

from sympy import Add, Dummy, Expr, Integral, S, Symbol

from symbolic.core.binding import substitute
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal
from symbolic.core.logic import TRUE, Compare, Formula
from symbolic.integrals.convergence import weighted
from symbolic.integrals.span import Span, opened, order
from symbolic.limits.approach import Approach
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.nodes import outermost, replaced
from symbolic.limits.regularity import smooth
from symbolic.limits.rewriting import NoValue, Rewriting
from symbolic.real import needs_care, real_derivative


def around(goal: Goal, symbols: Set[Symbol], signs: Signs) -> Goal:
    """A goal whose domain holds, with each point of this one's, all points near it in these symbols."""
    domains = dict(goal.domains)
    for symbol in symbols:
        own = goal.domain(symbol)
        domains[symbol] = Domain(
            S.NegativeInfinity if own.low_closed else own.low, S.Infinity if own.high_closed else own.high
        )

    def is_open(hypothesis: Formula) -> bool:
        if not symbols & hypothesis.free_symbols:
            return True
        if not isinstance(hypothesis, Compare) or hypothesis.op not in ("<", ">", "!="):
            return False
        condition = smooth(hypothesis.left, symbols) & smooth(hypothesis.right, symbols)
        return condition == TRUE or signs.holds(condition)

    return Goal(goal.claim, domains, tuple(filter(is_open, goal.hypotheses)))


def derivative(expr: Expr, x: Symbol, signs: Signs, symbols: Set[Symbol]) -> Expr:
    """The derivative in x, as a formula that stays right when any of the symbols moves a little."""
    integrals = [each for each in outermost(expr, Integral) if symbols & each.free_symbols]
    slots = {integral: Dummy(real=True) for integral in integrals}
    outer, back = replaced(expr, slots), {slot: integral for integral, slot in slots.items()}
    if needs_care(outer, x) or not signs.established(smooth(outer, {*symbols, *back}).at(back)):
        raise Unknown
    inner = (
        real_derivative(outer, slot) * _of_integral(each, x, signs, symbols) for each, slot in slots.items()
    )
    return substitute(Add(real_derivative(outer, x), *inner), back)


def _of_integral(integral: Integral, x: Symbol, signs: Signs, symbols: Set[Symbol]) -> Expr:
    integrand, span = opened(integral, signs.goal)
    if needs_care(integrand, x):
        raise Unknown
    slope = real_derivative(integrand, x)
    if not signs.established(smooth(integral, symbols)):
        _dominated(integrand, slope, span, signs, symbols)
    moving = (
        side * substitute(integrand, {span.variable: end}) * derivative(end, x, signs, symbols)
        for side, end in ((-1, span.low), (1, span.high))
        if x in end.free_symbols
    )
    return Add(span.integral(slope), *moving)


def _dominated(integrand: Expr, slope: Expr, span: Span, signs: Signs, symbols: Set[Symbol]) -> None:
    """For an improper integral: locally, one integrable function bounds the integrand and its slope."""
    t = span.variable
    near = Signs(around(signs.goal, symbols, signs), signs.prover)
    near.wandering |= symbols
    regular = smooth(integrand, {t, *symbols})
    if order(span.low, span.high, near) <= 0 or not span.holds(regular, near):
        raise Unknown
    for end in span.ends:
        if end.point not in INFINITIES and near.established(
            smooth(end.point, symbols) & regular.at({t: end.point})
        ):
            continue
        if symbols & end.point.free_symbols or not all(
            _decays_evenly(each, end, near) for each in (integrand, slope)
        ):
            raise Unknown
    signs.steps += near.steps


def _decays_evenly(integrand: Expr, end: Approach, signs: Signs) -> bool:
    """An expansion whose signs hold for all values of the wandering symbols is uniform on compact sets."""
    for product in weighted(integrand, end):
        with suppress(Unknown, NoValue):
            if is_finite(Rewriting(product, end, signs).limit(product)):
                return True
    return False
