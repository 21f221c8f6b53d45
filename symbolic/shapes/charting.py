"""Finding the sign charts that a smooth function can have.

Each route gives a set of charts that holds the true one, so the routes are intersected.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from sympy import Expr, Mul, Poly, Rational, S

from symbolic.core.binding import fresh_symbol
from symbolic.core.domain import between
from symbolic.core.goal import Step
from symbolic.core.logic import AllOf, AnyOf, Compare, Fails
from symbolic.core.shapes import RootCount
from symbolic.core.special import Psi
from symbolic.shapes import charts
from symbolic.shapes.charts import ANY_SIGN, MOST_LISTED, Finding
from symbolic.shapes.curve import Curve
from symbolic.shapes.factors import essential, factorised, rescaled, rescalings
from symbolic.shapes.landmarks import coefficient_zeros, inner_points, named_points, trial_points
from symbolic.shapes.stated import counts_carried, stated
from symbolic.shapes.structure import coefficients, likely_zeros


def findings(curve: Curve, depth: int, outermost: bool = True) -> Iterator[Finding]:
    """Ever smaller sets of possible charts. The curve is smooth, on an interval that is not empty."""
    if curve.is_constant:
        if "0" not in (sign := curve.enquiry.sign(curve.body, curve.context)).charts:
            yield sign
        return
    scale, factors = essential(curve) or (Finding(frozenset("+")), [(curve.body, 1)])
    if not factors:
        yield scale
        return
    (core, power), *others = factors
    reduced = not others and (core, power) != (curve.body, 1)
    if not reduced:
        routes = _routes(curve, scale, factors, depth, outermost)
    elif curve.with_body(core).smooth():
        of_core = findings(curve.with_body(core), depth, outermost)
        routes = (found.mapped(partial(charts.raised, power=power)).times(scale) for found in of_core)
    else:
        routes = iter(())
    if sum(factor.has(curve.variable) for factor, _ in factorised(curve.body)) > 1:
        routes = chain(routes, _rolle(curve, min(depth, 2), outermost))
    known = None
    for found in routes:
        narrower = known.keeping(found.charts.__contains__, *found.steps) if known else found
        if narrower is not known:
            refined = iter([narrower]) if reduced else refinements(curve, narrower, at_points=False)
            # A loose chart may settle the claim itself, but is of little use for a derivative.
            for known in refined if outermost else list(refined)[-1:]:
                yield known
                if len(known.charts) <= 1:
                    return
    if known and outermost and not reduced:
        yield from islice(refinements(curve, known, at_points=True), 1, None)


def best(curve: Curve, depth: int, outermost: bool = True) -> Finding | None:
    found = list(findings(curve, depth, outermost))
    return found[-1] if found else None


def _routes(
    curve: Curve, scale: Finding, factors: list[tuple[Expr, int]], depth: int, outermost: bool
) -> Iterator[Finding]:
    yield from _from_hypotheses(curve, outermost)
    if found := curve.strict_sign():
        yield found
    if len(factors) == 1:
        yield from _irreducible(curve, depth, outermost)
    elif found := _product(curve, factors, depth, outermost):
        yield found.times(scale)


def _irreducible(curve: Curve, depth: int, outermost: bool) -> Iterator[Finding]:
    if powers := coefficients(curve.body, curve.variable):
        yield from _polynomial(curve, powers)
        yield from _rolle(curve, depth + 1, closely=True)
        return
    # Trials under an equation are slow to fail, so derivatives get them only in a thorough round.
    closely = outermost or curve.enquiry.thorough
    # No derivative removes Psi, as some do once it is Phi.
    yield from _rolle(curve, min(depth, 1) if curve.body.has(Psi) else depth, closely)
    if closely:
        yield from _crossing(curve)
    for multiplier in dict.fromkeys(rescalings(curve)) if depth else ():
        divisor = curve.with_body(1 / multiplier)
        if divisor.is_constant or not (divisor.smooth() and (sign := divisor.strict_sign())):
            continue
        other = curve.with_body(rescaled(curve.body, multiplier))
        if other.smooth():
            step = Step("multiply by this factor, which is never zero", multiplier, sign.steps)
            yield from (found.times(Finding(sign.charts, (step,))) for found in _rolle(other, depth, closely))
    if outermost and depth > 1:
        for point, step in inner_points(curve, coefficient_zeros(curve)):
            left = best(curve.on(curve.low, point), depth - 1)
            if left and (right := best(curve.on(point, curve.high), depth - 1)):
                yield glued(curve, left, curve.sign_at(point), right, step)


def glued(curve: Curve, left: Finding, middle: Finding, right: Finding, step: Step) -> Finding:
    whole = (charts.joined(a, b, c) for a in left.charts for b in middle.charts for c in right.charts)
    steps = (step, *left.steps, *middle.steps, *right.steps)
    return Finding(frozenset(whole), steps).summed_up("piece by piece", curve.body)


def _product(curve: Curve, factors: list[tuple[Expr, int]], depth: int, outermost: bool) -> Finding | None:
    whole = Finding(frozenset("+"))
    for n, (factor, power) in enumerate(factors):
        part = curve.with_body(factor)
        if not (part.smooth() and (found := best(part, depth, outermost))):
            return None
        apart = n and _no_shared_root(part, Mul(*(earlier for earlier, _ in factors[:n])))
        merged = (
            chart
            for one in whole.charts
            for other in found.charts
            for chart in charts.products(one, charts.raised(other, power), shared_roots=not apart)
        )
        whole = Finding(frozenset(merged), (*whole.steps, *found.steps, *([apart] if apart else [])))
        if max(map(len, whole.charts), default=0) > 2 * MOST_LISTED + 1:
            return None
    return whole.summed_up("factor by factor", curve.body)


def _no_shared_root(curve: Curve, other: Expr) -> Step | None:
    for one, another in ((curve.body, other), (other, curve.body)):
        if (line := coefficients(one, curve.variable)) and len(line) == 2 and line[1].is_Rational and line[1]:
            value = curve.with_body(another).at(-line[0] / line[1])
            outside = between(-line[0] / line[1], curve.low, curve.high).negated()
            return curve.enquiry.trial(curve.context.asking(AnyOf(outside, Compare(value, "!=", 0))))
    return curve.throughout(AnyOf(Compare(curve.body, "!=", 0), Compare(other, "!=", 0)))


def _polynomial(curve: Curve, powers: list[Expr]) -> Iterator[Finding]:
    """The degree bounds the roots, counting those that only touch zero twice; z3 may lower the bound."""
    degree = len(powers) - 1
    if all(value.is_Rational for value in powers) and (found := _sturm(curve, powers)):
        yield found
        return
    not_zero = AnyOf(*(Compare(value, "!=", 0) for value in reversed(powers)))
    if degree > MOST_LISTED or not (step := curve.enquiry.trial(curve.context.asking(not_zero))):
        return
    known = Finding(
        charts.with_at_most(degree), (Step(f"it is a polynomial of degree {degree}", None, (step,)),)
    )
    known = known.keeping(lambda chart: 2 * chart.count("0") - charts.crossings(chart) <= degree)
    if degree == 1 and (slope := curve.slope.strict_sign()):
        known = known.keeping(lambda chart: len(chart) == 1 or chart[-1] == slope.only, *slope.steps)
    if degree == 1:
        for _, inside in inner_points(curve, [-powers[0] / powers[1]]):
            known = (
                known.keeping(charts.crossings, inside)
                if curve.throughout(Compare(powers[1], "!=", 0))
                else known
            )
    yield known
    for roots in range(degree, 1, -1):
        if not (step := _fewer_roots_than(curve, roots)):
            return
        yield Finding(charts.with_at_most(roots - 1), (step,))


def _sturm(curve: Curve, powers: list[Rational]) -> Finding | None:
    """Exact isolation, for rational coefficients and ends."""
    polynomial = Poly(powers[::-1], curve.variable, domain="QQ")
    if polynomial.is_zero or not all(end.is_Rational or end.is_infinite for end in (curve.low, curve.high)):
        return None
    reach = 1 + sum(map(abs, powers)) / abs(polynomial.LC())
    low, high = max(curve.low, min(-reach, curve.high - 1)), min(curve.high, max(reach, curve.low + 1))
    simple = polynomial.sqf_part()

    def chart(start: Rational, end: Rational) -> str:
        after, before = _beside(polynomial, start, 1), _beside(polynomial, end, -1)
        roots = simple.count_roots(start, end) - sum(simple.eval(point) == 0 for point in (start, end))
        if roots <= 1:
            return f"{after}0{before}" if roots else after
        middle = (start + end) / 2
        return charts.joined(chart(start, middle), "" if polynomial.eval(middle) else "0", chart(middle, end))

    return Finding(frozenset([chart(low, high)])).summed_up("by Sturm's theorem", curve.body)


def _beside(polynomial: Poly, point: Rational, side: int) -> str:
    value = polynomial.eval(point)
    return ("+" if value > 0 else "-") if value else _beside(side * polynomial.diff(), point, side)


def _fewer_roots_than(curve: Curve, roots: int) -> Step | None:
    goal, taken, last = curve.context, {*curve.inside.symbols, *curve.body.free_symbols}, curve.low
    taken |= {*curve.context.domains, *curve.low.free_symbols, *curve.high.free_symbols}
    vanishing = []
    for _ in range(roots):
        point = fresh_symbol(curve.variable.name, taken)
        goal = goal.assuming(between(point, last, curve.high))
        vanishing.append(Compare(curve.at(point), "==", 0))
        taken, last = {*taken, point}, point
    return curve.enquiry.quickly(goal.asking(AllOf(*vanishing).negated()))


def _crossing(curve: Curve) -> Iterator[Finding]:
    """A function that crosses zero upwards only, or downwards only, does so at most once."""
    at_roots = curve.inside.assuming(Compare(curve.body, "==", 0))
    if (slope := curve.enquiry.strict_sign(curve.slope.body, at_roots)) and slope.only:
        step = Step("the derivative has one sign at every root, so there is at most one", None, slope.steps)
        yield Finding(frozenset({"+", "-", charts.times(slope.only, "-0+")}), (step,))


def _rolle(curve: Curve, depth: int, closely: bool) -> Iterator[Finding]:
    for slope in findings(curve.slope, depth - 1, outermost=False) if depth > 0 else ():
        if max(map(len, slope.charts), default=0) < 2 * MOST_LISTED:
            yield from from_slope(curve, slope, closely)


def from_slope(curve: Curve, slope: Finding, closely: bool = True) -> Iterator[Finding]:
    """The charts of a continuous function whose monotone pieces are known.

    First by its limits alone, and then by its signs at the critical points: those that have no name
    only if `closely`.
    """
    reason = "from its monotone pieces and their ends"

    def possible(start: frozenset[str], end: frozenset[str], critical: dict[str, Finding]) -> frozenset[str]:
        def at_critical(turn: str) -> frozenset[str]:
            return critical[turn].charts if turn in critical else ANY_SIGN

        return frozenset(
            chart for one in slope.charts for chart in charts.antiderivatives(one, start, end, at_critical)
        )

    start, end = curve.limit_sign(0), curve.limit_sign(1)
    steps = (*slope.steps, *start.steps, *end.steps)
    yield Finding(possible(start.charts, end.charts, {}), steps).summed_up(reason, curve.body)
    turns = {one[n - 1] + one[n + 1] for one in slope.charts for n in range(1, len(one), 2)}
    single = max(map(len, slope.charts), default=0) == 3
    named = _at_named_critical_point(curve) if single else None
    if (
        critical := dict.fromkeys(turns, named)
        if named
        else _at_critical_points(curve, turns)
        if closely
        else {}
    ):
        steps += tuple(dict.fromkeys(step for turn in sorted(turns) for step in critical[turn].steps))
        yield Finding(possible(start.charts, end.charts, critical), steps).summed_up(reason, curve.body)


def _at_named_critical_point(curve: Curve) -> Finding | None:
    """The sign of the function at some point where its slope is zero."""
    slope = curve.slope
    factors = Mul(*(factor for factor, power in factorised(slope.body) if power > 0))
    suggestions = [*named_points(slope), *likely_zeros(factors, curve.variable), S.Zero, S.One]
    level = (point for point in suggestions if curve.enquiry.vanishes(slope.at(point), curve.context))
    for point, inside in inner_points(curve, level):
        step = Step("its slope is zero at", point, (inside,))
        return curve.sign_at(point).mapped(str, step)
    return None


def _at_critical_points(curve: Curve, turns: set[str]) -> dict[str, Finding]:
    """The sign of the function wherever its slope is zero, for each way in which the slope can turn."""
    slope = curve.slope
    level = curve.inside.assuming(Compare(slope.body, "==", 0))
    bends = {"+-": "<=", "-+": ">=", "++": "==", "--": "=="}
    cases = {
        turn: level.assuming(Compare(slope.slope.body, bends[turn], 0)) if len(turns) > 1 else level
        for turn in turns
    }
    return {turn: curve.enquiry.sign(curve.body, case) for turn, case in cases.items()}


def _from_hypotheses(curve: Curve, outermost: bool) -> Iterator[Finding]:
    loosely = outermost and curve.enquiry.depth > 1
    for shape, passage, factor, step in counts_carried(
        curve, lambda shape: shape.most <= MOST_LISTED, loosely
    ):
        possible = charts.with_at_most(int(shape.most))
        if not passage.onto:
            yield _without_end_roots(curve, Finding(possible, (step,)), shape, passage.image)
            continue
        counted = Finding(frozenset(chart for chart in possible if chart.count("0") >= shape.least), (step,))
        original = Curve.of(shape, curve.context, curve.enquiry)
        if not (factor and original.smooth()):
            yield counted
            continue
        for found in refinements(original, counted, outermost):
            mirrored = found if passage.direction == "+" else found.mapped(lambda chart: chart[::-1])
            yield mirrored.times(Finding(factor.charts))


def _without_end_roots(curve: Curve, counted: Finding, shape: RootCount, image: Expr) -> Finding:
    """A root at an end of the curve's interval is one of those counted, and is not inside."""
    if image != curve.variable:
        return counted
    original, most = Curve.of(shape, curve.context, curve.enquiry), shape.most
    steps: list[Step] = []
    for end, inside in inner_points(original, [curve.low, curve.high]):
        if step := curve.enquiry.quickly(curve.context.asking(Compare(original.at(end), "==", 0))):
            most, steps = most - 1, [*steps, inside, step]
    return counted.keeping(lambda chart: chart.count("0") <= most, *steps)


def refinements(curve: Curve, known: Finding, at_points: bool) -> Iterator[Finding]:
    """The finding, and then again each time a sign at an end or at a point rules out some charts."""
    yield known
    for found in _observations(curve, known, at_points) if len(known.charts) > 1 else ():
        narrower = known.keeping(found.charts.__contains__, *found.steps)
        if narrower is not known:
            known = narrower
            yield known
            if len(known.charts) <= 1:
                return


def _observations(curve: Curve, known: Finding, at_points: bool) -> Iterator[Finding]:
    for end in (0, 1):
        if len({chart[-end] for chart in known.charts}) > 1 and (sign := curve.sign_near(end)):
            known = known.ending(end, sign)
            yield known
    if not at_points:
        return
    for shape, step in stated(Fails, curve.context, curve.enquiry):
        count = shape.args[0]
        if isinstance(count, RootCount) and Curve.of(count, curve.context, curve.enquiry) == curve:
            yield known.keeping(partial(charts.counts_outside, count.least, count.most), step)
    for point, inside in inner_points(curve, trial_points(curve)):
        sign = curve.sign_at(point)
        known = known.keeping(sign.charts.intersection, inside, *sign.steps)
        if sign.only == "0" and curve.smooth() and "0" not in (slope := curve.slope.sign_at(point)).charts:
            known = known.keeping(partial(charts.crosses, slope.charts), inside, *sign.steps, *slope.steps)
        yield known
