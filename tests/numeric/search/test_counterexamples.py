"""Each kind of counterexample is found, and none is found for its true neighbour."""

import mpmath
import pytest
from sympy import E, Rational, log, pi, sqrt

from derivations.proving.strategy import Strategy
from numeric.balls import ball
from numeric.search import find_counterexample, find_example, likely_counterexample, sample, written_point
from symbolic.core.applied import Root
from symbolic.core.budget import budget
from symbolic.text import parse_problem


def goal_of(claim, *declarations):
    variables = [text for text in declarations if " in " in text]
    return parse_problem(claim, variables, [text for text in declarations if " in " not in text]).problem.goal


def search(claim, *declarations, thorough=True):
    with budget(20):
        return find_counterexample(goal_of(claim, *declarations), Strategy(), thorough)
    pytest.fail("the search did not end")


def values(witness):
    return {symbol.name: value for symbol, value in witness.point.items()}


@pytest.mark.parametrize(
    ("claim", "domain", "where"),
    [
        ("x^2 >= x", "x in (0, oo)", Rational(1, 2)),
        ("sqrt(x) < 3", "x in [0, 9]", 9),
        ("exp(x - 2/7) > 5/7 + x", "x in real", Rational(2, 7)),
        ("exp(7*x) > exp(3)*(7*x - 2)", "x in real", Rational(3, 7)),
        ("log(x)/x < exp(-1)", "x in (0, oo)", E),
        ("sin(x) < 1", "x in (0, 3)", pi / 2),
        ("x + 7/x > 2*sqrt(7)", "x in (0, oo)", sqrt(7)),
        ("exp(x) - 5*x > 5 - 5*log(5)", "x in real", log(5)),
        ("x^4 - 2*x^3 - x^2 + 2*x + 1 > 0", "x in (0, oo)", (1 + sqrt(5)) / 2),
        ("1 - 3*exp(-10^20*(x - 0.81237)^2) > 0", "x in (0, 1)", Rational("0.81237")),
        ("log(x) < 10^9", "x in (1, oo)", E ** (10**9)),
        ("x - 5/13 != 0", "x in real", Rational(5, 13)),
        ("cos(x) != 0", "x in (0, 2)", pi / 2),
        ("exp(x) - 2 != 0", "x in real", log(2)),
        ("1 - 4*(0.1 - 0.05*log(x))^2 != 0", "x in (0, 1)", E**-8),
    ],
)
def test_the_only_or_simplest_counterexample_is_found(claim, domain, where):
    assert values(search(claim, domain)) == {"x": where}


@pytest.mark.parametrize(
    ("case", "is_counterexample"),
    [
        (("x > 10^(-90)", "x in (0, 1)"), lambda x: 0 < x <= Rational(1, 10**90)),
        (("log(1 - x) > -200", "x in (0, 1)"), lambda x: 0 < 1 - x < mpmath.exp(-200)),
        (("integral(exp(-a*z), z, 0, oo) < 10^30", "a in (0, 1)"), lambda a: 0 < a * 10**30 <= 1),
        (("log(log(x)) < 9", "x in (2, oo)"), lambda x: x > 10**3519),
        (("x*log(x) >= -exp(-1) + 10^(-60)", "x in (0, 1)"), lambda x: abs(x - 1 / E).n(60) < 1e-30),
        (("cosh(x^3 - x - 3) >= 1 + 10^(-30)",), lambda x: abs(x**3 - x - 3) < 1.5e-15),
        (("(x - 1.3)^2 + (x*y - 7)^2 >= 10^(-30)",), lambda x, y: (x - Rational("1.3")) ** 2 < 1e-30),
        (("x^2 + 9*y^2 > 6*x*y", "x in (0, oo)", "y in (0, oo)"), lambda x, y: x == 3 * y),
        (("x*y < 25", "x in (0, oo)", "y in (0, oo)", "x + y <= 10"), lambda x, y: x == y == 5),
        (("x < 7", "y > x^2", "y < x^2 + 10^(-12)"), lambda x, y: x >= 7 and 0 < y - x**2 < 1e-12),
        (
            ("x + y < 1.4142", "x^2 + y^2 == 1"),
            lambda x, y: (x**2 + y**2 - 1).simplify() == 0 and x + y > 1.4,
        ),
        (("a*b*c*d < 1", *(f"{name} in [0, 1]" for name in "abcd")), lambda **v: set(v.values()) == {1}),
        (("p < 3", "p*q == 6", "q + r == 1", "r > -1"), lambda p, q, r: p * q == 6 and q + r == 1 and p >= 3),
    ],
)
def test_hard_places_are_reached(case, is_counterexample):
    assert is_counterexample(**values(search(*case)))


@pytest.mark.parametrize(
    ("case", "equation", "guess"),
    [
        (("x - cos(x) != 0",), lambda x: x - mpmath.cos(x), 1),
        (("(x*exp(x) - 3)^2 > 0",), lambda x: x * mpmath.exp(x) - 3, 1),
        (("x > 1", "x*exp(x) == 1"), lambda x: x * mpmath.exp(x) - 1, 1),
        (("x*log(x) + 10^(-4) != 0", "x in (0, 1/10)"), lambda x: x * mpmath.log(x) + 1e-4, (8e-6, 9e-6)),
    ],
)
def test_a_point_with_no_closed_form_is_enclosed(case, equation, guess):
    root = values(search(*case))["x"]
    assert isinstance(root, Root)
    assert float(ball(root, {})) == pytest.approx(float(mpmath.findroot(equation, guess)), rel=1e-9)


@pytest.mark.parametrize(
    "case",
    [
        ("exp(x - 2/7) >= 5/7 + x",),
        ("sqrt(x) < 3", "x in [0, 9)"),
        ("x + 7/x > 2*sqrt(7) - 10^(-70)", "x in (0, oo)"),
        ("Phi(x) < 1",),
        ("sin(x)^2 + cos(x)^2 == 1",),
        ("1/x != 0",),
        ("tan(x) != 0", "x in (1, 2)"),
        ("log(x) < x",),
        ("1/(x - 1)^2 > 0",),
        ("x > 1/2", "x*exp(x) == 1"),
        ("x*y <= 25", "x in (0, oo)", "y in (0, oo)", "x + y <= 10"),
        ("limit(x^a, x, oo) == oo", "a in (0, 1)"),
        ("limit(abs(x)/x, x, 0) == 1",),
    ],
)
def test_neither_a_true_claim_nor_a_point_without_a_value_is_refuted(case):
    assert search(*case) is None
    assert likely_counterexample(goal_of(*case)) is None


def test_a_witness_shows_both_sides_with_enough_digits_to_differ():
    assert search("x^2 >= x", "x in (0, 1)").values == {"left": "1/4", "right": "1/2"}
    shown = search("cos(x) >= cos(x) + 10^(-30)", "x in [1, 2]").values
    assert shown["left"].startswith("0.540302305868139717400936607442")
    assert shown["right"].startswith("0.540302305868139717400936607443")


def test_a_false_limit_shows_its_true_value():
    witness = search("limit(x^a/(1 + x), x, oo) == 0", "a in (0, 1]")
    assert values(witness) == {"a": 1}
    assert witness.values["left"] == "1"


def test_the_quick_pass_finds_the_obvious_and_repeats_itself():
    first, second = (search("x*y*z < x + y + z + 50", thorough=False) for _ in range(2))
    x, y, z = first.point.values()
    assert x * y * z >= x + y + z + 50
    assert first == second


def test_a_likely_counterexample_is_one():
    (x,) = likely_counterexample(goal_of("exp(x) > 3*x")).values()
    assert mpmath.exp(x) < 3 * x
    a, b, c, d = likely_counterexample(goal_of("a*b >= c*d/5", *(f"{s} in (0, oo)" for s in "abcd"))).values()
    assert a * b < c * d / 5


def test_an_example_meets_the_hypotheses():
    point = find_example(goal_of("x > y", "x*y == 3", "x + y < -4"), Strategy())
    x, y = point.values()
    assert x * y == 3 and x + y < -4
    assert find_example(goal_of("x > 0", "x^2 < 0"), Strategy()) is None


def test_sampling_counts_points_and_reports_the_smallest_margin():
    sampling = sample(goal_of("x^2 + 1/4 > 0"))
    assert (sampling.points, sampling.smallest_margin) == (200, "0.25")
    assert sample(goal_of("sin(2*x) == 2*sin(x)*cos(x)")).smallest_margin == "0"
    assert sample(goal_of("x + y < 2", "x^2 + y^2 == 1")).points >= 10


@pytest.mark.parametrize(
    "case",
    [("x^2 > x",), ("x > 1", "x^2 < 0"), ("limit(1/x, x, oo) == 0",), ("log(-1 - x^2) > 0",)],
)
def test_sampling_declines_what_it_could_not_test(case):
    assert sample(goal_of(*case)) is None


def test_several_equations_are_solved_in_turn():
    assert set(map(abs, values(search("x < y", "x^2 == 2", "y^2 == 3")).values())) == {sqrt(2), sqrt(3)}
    point = values(search("x < 0", "x^2 + y^2 == 5", "x^3 + y^3 == 8"))
    x, y = (float(ball(point[name], {}, 128)) for name in "xy")
    assert x >= 0 and (x**2 + y**2, x**3 + y**3) == pytest.approx((5, 8))


def test_an_enclosure_is_written_with_its_equation_and_ends():
    # The fixed point of the cosine is 0.73908513...
    assert written_point(search("x != cos(x)")) == {"x": "root(x - cos(x), x, 0.7390851, 0.7390852)"}
