"""Claims about integrals that have no closed form: by comparing integrands, or by naming the integrals."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cmp_to_key
from itertools import pairwise, product

from sympy import Add, Dummy, Expr, Integral, S, Symbol

from symbolic.algebra.normal_form import is_zero
from symbolic.core.applied import Unspecified
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import SIGNS, AllOf, Compare, Formula, implies
from symbolic.core.special import Phi, phi
from symbolic.integrals.integrator import Integrator
from symbolic.integrals.span import Span, is_ordered, opened, order
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.nodes import outermost, replaced
from symbolic.limits.stated import stated_values

Part = tuple[Expr, Span]
"""An integrand and its range."""


def _variable(goal: Goal) -> Symbol:
    taken = {*goal.domains, *goal.claim.atoms(Symbol)}.union(*(h.atoms(Symbol) for h in goal.hypotheses))
    return fresh_symbol("t", taken)


def by_integrands(claim: Compare, signs: Signs) -> Step | None:
    """A claim that is linear in its integrals, as one integral whose integrand has a sign."""
    t = _variable(signs.goal)
    differences = dict.fromkeys((claim.difference, _with_stated_values(claim.difference, signs.goal)))
    for quickly, difference in product((True, False), differences):
        with suppress(Unknown):
            parts, rest = _linear(difference, t, signs.goal)
            for merged in _mergers(parts, rest, t, signs):
                if _has_sign(merged, claim.op, signs, quickly):
                    return Step("by comparing the integrands", claim, tuple(signs.steps))
    return None


def _with_stated_values(expr: Expr, goal: Goal) -> Expr:
    """A symbol that a hypothesis defines as an integral, such as a mean, is put back as that integral."""
    return replaced(
        expr, {value: integral for integral, value in stated_values(goal, Integral) if value.is_Symbol}
    )


def _linear(difference: Expr, t: Symbol, goal: Goal) -> tuple[list[Part], Expr]:
    slots = {integral: Dummy(real=True) for integral in outermost(difference, Integral)}
    form = replaced(difference, slots)
    parts = []
    for integral, slot in slots.items():
        weight = form.diff(slot)
        if weight.has(*slots.values()) or not form.is_polynomial(slot):
            raise Unknown
        integrand, span = opened(integral, goal, t)
        parts.append((weight * integrand, span))
    if not parts or not is_finite(form):
        raise Unknown
    return parts, substitute(form, dict.fromkeys(slots.values(), S.Zero))


def _mergers(parts: list[Part], rest: Expr, t: Symbol, signs: Signs) -> Iterator[list[Part]]:
    """Ways to write the sum of the integrals and the rest as integrals over ranges that do not overlap."""
    for spread in [[]] if rest is S.Zero else _spreads(rest, parts, t, signs):
        with suppress(Unknown):
            yield _segments([*parts, *spread], signs)
        yield from _on_one_range([*parts, *spread], signs)
        if any(span.low == -span.high for _, span in parts):
            with suppress(Unknown):
                yield _segments([_folded(*part) for part in (*parts, *spread)], signs)


def _folded(integrand: Expr, span: Span) -> Part:
    """A range that is symmetric about 0, folded onto its upper half."""
    t = span.variable
    if span.low != -span.high:
        return integrand, span
    return integrand + substitute(integrand, {t: -t}), Span(t, S.Zero, span.high)


def _spreads(rest: Expr, parts: list[Part], t: Symbol, signs: Signs) -> Iterator[list[Part]]:
    """The constant as an integral: against a density that a hypothesis gives, the normal one, or evenly."""
    for integral, value in stated_values(signs.goal, Integral):
        if signs.known(value):
            density, span = opened(integral, signs.goal, t)
            yield [(rest * density / value, span)]
    for span in dict.fromkeys(span for _, span in parts):
        proper = not span.is_bounded or signs.known(span.high - span.low)
        if proper and any(integrand.has(phi(t)) for integrand, _ in parts):
            yield [(rest * phi(t) / (Phi(span.high) - Phi(span.low)), span)]
        if proper and span.is_bounded:
            yield [(rest / (span.high - span.low), span)]


def _sorted_ends(ends: list[Expr], signs: Signs) -> list[Expr]:
    def compared(first: Expr, second: Expr) -> int:
        if is_ordered(first, second, signs):
            return -1
        return 1 if is_ordered(second, first, signs) else -order(first, second, signs)

    return sorted(dict.fromkeys(ends), key=cmp_to_key(compared))


def _segments(parts: list[Part], signs: Signs) -> list[Part]:
    """Cut at every end, and add the integrands on each segment."""
    t = parts[0][1].variable
    ends = _sorted_ends([end for _, span in parts for end in (span.low, span.high)], signs)
    places = [(integrand, ends.index(span.low), ends.index(span.high)) for integrand, span in parts]
    return [
        (Add(*(((low <= n) - (high <= n)) * integrand for integrand, low, high in places)), Span(t, *pair))
        for n, pair in enumerate(pairwise(ends))
    ]


def _on_one_range(parts: list[Part], signs: Signs) -> Iterator[list[Part]]:
    """Carry the other integrals to the first one's range by a linear map: directly, and then reversed."""
    target = parts[0][1]
    if not is_ordered(target.low, target.high, signs):
        return
    for reverse in (False, True):
        with suppress(Unknown):
            moved = [_carried(integrand, span, target, reverse, signs) for integrand, span in parts[1:]]
            if any(integrand != part[0] for integrand, part in zip(moved, parts[1:], strict=True)):
                yield [(Add(parts[0][0], *moved), target)]


def _carried(integrand: Expr, span: Span, target: Span, reverse: bool, signs: Signs) -> Expr:
    t = span.variable
    start, stop = (span.high, span.low) if reverse else (span.low, span.high)
    if span.is_bounded and target.is_bounded:
        same = stop - start in (target.high - target.low, target.low - target.high)
        if not (same or (signs.known(target.high - target.low) and signs.known(stop - start))):
            raise Unknown
        slope = ((stop - start) / (target.high - target.low)).cancel()
    else:
        slope = -S.One if reverse else S.One
    pairs = ((start, target.low), (stop, target.high))
    if any((own in INFINITIES or end in INFINITIES) and own != slope * end for own, end in pairs):
        raise Unknown
    shift = next((own - slope * end for own, end in pairs if end not in INFINITIES), S.Zero)
    return (-slope if reverse else slope) * substitute(integrand, {t: shift + slope * t})


def _has_sign(parts: list[Part], op: str, signs: Signs, quickly: bool) -> bool:
    """Whether the sum of integrals, each over a range with low <= high, stands in this relation to 0."""
    parts = [(f, span) for f, span in parts if not is_zero(f, span.within(signs.goal), signs.prover)]
    if not parts:
        return 0 in SIGNS[op]
    for direction in SIGNS[op] - {0}:
        weakly = all(span.holds(Compare(direction * f, ">=", 0), signs, quickly) for f, span in parts)
        if weakly and (
            0 in SIGNS[op] or any(_is_somewhere_positive(direction * f, span, signs) for f, span in parts)
        ):
            return True
    return False


def _is_somewhere_positive(integrand: Expr, span: Span, signs: Signs) -> bool:
    """On a whole interval, so that the integral of a non-negative integrand is positive."""
    if not (
        signs.established(Compare(span.low, "<", span.high)) if span.is_bounded else span.low != span.high
    ):
        return False
    positive = Compare(integrand, ">", 0)
    return span.holds(positive, signs) or any(
        signs.established(end.eventually(positive)) for end in span.ends
    )


def by_naming(goal: Goal, signs: Signs) -> Step | None:
    """Break each integral into plain ones, name these, and add what is known of their signs."""
    t = _variable(goal)
    stated = [h for h in goal.hypotheses if isinstance(h, Compare) and outermost(h, Integral)]
    values = {}
    for integral in dict.fromkeys(each for h in (goal.claim, *stated) for each in outermost(h, Integral)):
        integrand, span = opened(integral, goal, t)
        values[integral] = span.integral(integrand)
        with suppress(Unknown):
            values[integral] = Integrator(signs, partly=True).integral(integrand, span)
    plain = list(dict.fromkeys(each for value in values.values() for each in outermost(value, Integral)))
    links = list(_links(plain, signs))
    wanted = dict.fromkeys(
        [
            *outermost(goal.claim, Integral),
            *plain,
            *(each for link in links for each in outermost(link, Integral)),
        ]
    )
    facts = [fact for each in wanted for fact in _sign_facts(each, t, signs)]
    known = [replaced(formula, values) for formula in (*stated, *facts)] + links
    claim = replaced(goal.claim, values)
    atoms = dict.fromkeys(each for formula in (claim, *known) for each in outermost(formula, Integral))
    taken = {t, *goal.symbols, *goal.domains}
    names = {}
    for atom in atoms:
        names[atom] = fresh_symbol("I", taken)
        taken.add(names[atom])
    others = [h for h in goal.hypotheses if h not in stated]
    named = Goal(replaced(claim, names), goal.domains, tuple(others)).assuming(
        *(replaced(k, names) for k in known)
    )
    if (rest := signs.prover.prove(named)) is None:
        return None
    naming = (Step("a name", Compare(name, "==", atom)) for atom, name in names.items())
    shown = (Step("from the integrand", fact) for fact in (*facts, *links))
    return Step("by linearity and what is known of each integral", goal.claim, (*naming, *shown, rest))


def _links(integrals: list[Integral], signs: Signs) -> Iterator[Formula]:
    """Integrals of one integrand, as sums over the segments between their ends."""
    for integrand in dict.fromkeys(each.function for each in integrals):
        alike = [each for each in integrals if each.function == integrand and len(each.limits) == 1]
        if len(alike) < 2:
            continue
        t = alike[0].limits[0][0]
        with suppress(Unknown):
            ends = _sorted_ends([end for each in alike for end in each.limits[0][1:]], signs)
            segments = [Span(t, *pair).integral(integrand) for pair in pairwise(ends)]
            for each in alike:
                low, high = (ends.index(end) for end in each.limits[0][1:])
                total = Add(*segments[low:high]) - Add(*segments[high:low])
                if total != each:
                    yield Compare(each, "==", total)


def _sign_facts(integral: Integral, t: Symbol, signs: Signs) -> Iterator[Formula]:
    integrand, span = opened(integral, signs.goal, t)
    for way, turn in ((span, 1), (span.flipped(), -1)):
        if way.low != way.high and is_ordered(way.high, way.low, signs):
            continue
        proper = AllOf(*([Compare(way.low, "<", way.high)] if way.is_bounded else []))
        for op in (">", "<", ">=", "<="):
            if way.holds(Compare(integrand, op, 0), signs, quickly=True):
                yield implies(proper, Compare(turn * integral, op, 0))
                break
    if span.is_bounded:
        if not signs.known(span.high - span.low):
            yield implies(Compare(span.low, "==", span.high), Compare(integral, "==", 0))
        elif (
            span.low.is_Rational
            and span.high.is_Rational
            and span.low < span.high
            and not integrand.has(Unspecified)
        ):
            box = {symbol: signs.goal.domain(symbol) for symbol in integrand.free_symbols}
            bounds = signs.prover.bounds(integrand, {**box, t: Domain(span.low, span.high, True, True)})
            for bound, op in zip(bounds, (">=", "<="), strict=True):
                if bound not in INFINITIES:
                    yield Compare(integral, op, bound * (span.high - span.low))
