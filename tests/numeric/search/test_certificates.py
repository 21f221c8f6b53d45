"""What `certify` refuses, and witnesses that are more than a point: functions, lists and inner points."""

import pytest
from sympy import Integer, Integral, Rational, exp, log, oo, sqrt

from derivations.proving.strategy import Strategy
from numeric.search import certify, find_counterexample, sample
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import POSITIVE, UNIT, between
from symbolic.core.goal import Goal
from symbolic.core.logic import AllOf, Compare, ForAll, HasValue, implies
from symbolic.core.shapes import Monotone, RootCount
from symbolic.core.sums import Each, Entry, Total

x, y, q, c, a = map(real_symbol, "xyqca")
half = Rational(1, 2)
P = Unspecified.declare("P", {q: POSITIVE})
w, r = Entry("w", real=True), Entry("r", real=True)


def search(goal):
    with budget(20):
        return find_counterexample(goal, Strategy(), thorough=True)
    pytest.fail("the search did not end")


def when_positive(formula, *symbols):
    formula = implies(AllOf(*(Compare(symbol, ">", 0) for symbol in symbols)), formula)
    for symbol in symbols:
        formula = ForAll(formula, symbol)
    return formula


DEMAND = (when_positive(Compare(P.diff(q), "<", 0), q), when_positive(Compare(P.diff(q, 2), "<=", 0), q))
OPTIMUM = Compare(P + q * P.diff(q), "==", c)
PASS_THROUGH = P.diff(q) / (2 * P.diff(q) + q * P.diff(q, 2))


@pytest.mark.parametrize(
    ("goal", "bad", "good"),
    [
        (Goal(Compare(x, ">", half), {x: UNIT}), 0, half),
        (Goal(Compare(x, ">", 1), hypotheses=(Compare(x, ">", 0),)), 0, 1),
        (Goal(Compare(x, ">=", 1)), 1, 1 - Rational(1, 10**500)),
        (Goal(Compare(1 / x, ">", 0)), 0, -1),
        (Goal(Compare(sqrt(x) ** 3 / (x + 1), ">", 1)), -4, 4 * half**2),
        (Goal(Compare(x, ">", 5), hypotheses=(Compare(log(x) ** 2, "!=", 7),)), -1, 1),
        (Goal(Compare(exp(x), "!=", 2)), Rational("0.693147180559945309417232121458176568"), log(2)),
    ],
)
def test_a_point_is_certified_and_its_neighbour_is_not(goal, bad, good):
    assert certify(goal, {x: bad}, Strategy()) is None
    assert certify(goal, {x: good}, Strategy()).point == {x: good}


def test_a_point_must_name_every_symbol_and_be_real():
    goal = Goal(Compare(x**2, ">", y))
    assert certify(goal, {x: Integer(0)}, Strategy()) is None
    assert certify(goal, {x: sqrt(-1), y: Integer(0)}, Strategy()) is None


def test_a_root_counts_only_where_it_is_the_only_one():
    root = Root.define("z", y**3 - a * y - half, y, -oo, oo)
    for hypotheses in ((), (HasValue(root),)):
        goal = Goal(Compare(root, ">", 10), hypotheses=hypotheses)
        assert certify(goal, {a: Integer(3)}, Strategy()) is None
        assert certify(goal, {a: Integer(-1)}, Strategy()) is not None


def test_for_all_is_refuted_at_an_inner_point():
    witness = search(Goal(ForAll(implies(between(y, 0, x), Compare(y**2, "<", 9)), y), {x: POSITIVE}))
    assert 3 <= witness.point[y] < witness.point[x]


def test_monotonicity_is_refuted_by_two_points():
    body = (x - 7) ** 3 - (x - 7) / 1000
    goal = Goal(Monotone(body, x, 0, oo, "<"))
    witness = search(goal)
    u, v = witness.point[real_symbol("x_1")], witness.point[real_symbol("x_2")]
    assert 0 < u < v and body.subs(x, u) >= body.subs(x, v)
    assert certify(goal, witness.point, Strategy()) == witness
    assert search(Goal(Monotone((x - 7) ** 3, x, 0, oo, "<"))) is None


def test_a_wrong_count_of_roots_is_refuted_with_the_right_one():
    witness = search(Goal(RootCount(x**3 - a * x - 20, x, -oo, oo, 1, 1), {a: POSITIVE}))
    assert 4 * witness.point[a] ** 3 > 27 * 400
    assert witness.values == {"roots": "3"}


def test_a_concrete_function_has_every_stated_property():
    witness = search(Goal(Compare(PASS_THROUGH, "==", half), {q: POSITIVE, c: POSITIVE}, (*DEMAND, OPTIMUM)))
    demand = witness.functions["P"]
    for at in (Rational(1, 1000), 1, 1000):
        assert demand.diff(q).subs(q, at) < 0 and demand.diff(q, 2).subs(q, at) <= 0
    assert ((q * demand).diff(q) - c).subs(witness.point) == 0
    assert demand.diff(q, 2).subs(witness.point) != 0


def test_a_function_that_lacks_a_property_is_no_witness():
    goal = Goal(Compare(PASS_THROUGH, "<=", half), {q: POSITIVE}, DEMAND)
    assert certify(goal, {q: half}, Strategy(), {"P": exp(-q)}) is None
    assert certify(Goal(goal.claim, goal.domains, DEMAND[:1]), {q: half}, Strategy(), {"P": exp(-q)})
    with budget(1.5):
        assert find_counterexample(goal, Strategy(), thorough=True) is None
    assert sample(goal) is None


def test_a_function_must_be_smooth_on_its_whole_domain():
    goal = Goal(Compare(P, "<", 0), {q: POSITIVE})
    assert certify(goal, {q: Integer(2)}, Strategy(), {"P": 1 / (q - 1)}) is None
    assert certify(goal, {q: Integer(2)}, Strategy(), {"P": 1 / (q + 1)}) is not None
    assert certify(goal, {q: Integer(2)}, Strategy()) is None


def test_a_function_of_two_variables():
    F = Unspecified.declare("F", {x: POSITIVE, y: POSITIVE})
    signs = [(F, ">"), (F.diff(x), ">"), (F.diff(y), ">"), (F.diff(x, 2), "<"), (F.diff(y, 2), "<")]
    properties = tuple(when_positive(Compare(part, op, 0), x, y) for part, op in signs)
    witness = search(Goal(Compare(F.diff(x, y), "<=", 0), {x: POSITIVE, y: POSITIVE}, properties))
    output = witness.functions["F"]
    assert output.diff(x, y).subs(witness.point) > 0 > output.diff(x, 2).subs(witness.point)


def test_a_density_integrates_to_one():
    f = Unspecified.declare("f", {x: UNIT})
    positive = ForAll(implies(between(x, 0, 1), Compare(f, ">", 0)), x)
    whole = Compare(Integral(f, (x, 0, 1)), "==", 1)
    density = search(Goal(Compare(Integral(x * f, (x, 0, 1)), "<", Rational(3, 4)), {}, (positive, whole)))
    assert density.functions["f"].integrate((x, 0, 1)) == 1
    assert (x * density.functions["f"]).integrate((x, 0, 1)) >= Rational(3, 4)


def test_lists_are_as_short_as_they_can_be():
    shares = (Compare(Total(w), "==", 1),)
    witness = search(Goal(Compare(Total(w * r**2), "==", Total(w * r) ** 2), {w: POSITIVE}, shares))
    assert sum(witness.point[w]) == 1 and len(set(witness.point[r])) == 2
    assert len(search(Goal(Compare(Total(w**2), ">=", half), {w: POSITIVE}, shares)).point[w]) == 3
    assert search(Goal(Compare(w, "<=", 1), {w: POSITIVE}, shares)) is None


def test_a_hypothesis_binds_every_entry_only_if_it_says_so():
    goal = Goal(Compare(Total(w), ">", 0), hypotheses=(Compare(w, ">", 0),))
    assert certify(goal, {w: (Integer(1), Integer(-2))}, Strategy()) is not None
    goal = goal.assuming(Each(Compare(w, ">", 0)))
    assert certify(goal, {w: (Integer(1), Integer(-2))}, Strategy()) is None
    assert certify(Goal(Compare(w, ">", 0)), {w: (Integer(1), Integer(-2))}, Strategy()) is not None
