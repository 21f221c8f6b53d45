"""Claims as a referee would type them, which once drew a wrong verdict or a silent misreading."""

import pytest
from sympy import Abs, sqrt

from derivations.checking.decide import decide
from symbolic.core.binding import real_symbol, substitute
from symbolic.core.budget import budget
from symbolic.errors import InputError
from symbolic.printing import text
from symbolic.text import parse_problem


def verdict(claim, variables=(), assumptions=()):
    return decide(parse_problem(claim, variables, assumptions).problem, 2).verdict


@pytest.mark.parametrize(
    "claim",
    ["diff(abs(x) + x^(3/2), x) >= 1", "diff(abs(sqrt(x)^2), x) == 1", "diff(max(x, 0) + 0*sqrt(x), x) == 1"],
)
def test_a_corner_at_the_edge_of_a_domain_has_a_one_sided_derivative(claim):
    assert verdict(claim, ["x >= 0"]) in ("proved", "tested", "open")


@pytest.mark.parametrize("claim", ["diff(abs(x) + exp(x), x) > -sqrt(a)", "diff(sqrt(x) + x^(3/2), x) > 0"])
def test_a_corner_inside_a_domain_and_a_cusp_at_its_edge_have_no_derivative(claim):
    assert verdict(claim, ["x >= 0", "a > 0"]) == "undefined"


@pytest.mark.parametrize(
    "claim", ["diff((a - (x - 1)^2)^(3/2), x) <= 0", "diff((x - 1)^(3/2) + (1 + a - x)^(3/2), x) <= 0"]
)
def test_an_isolated_point_of_a_domain_has_no_derivative(claim):
    assert verdict(claim, ["x in [1, 1]", "a >= 0"]) != "proved"


def test_a_root_with_a_finite_slope_is_differentiated_up_to_its_edge():
    assert verdict("diff((a - (x - 1)^2)^(3/2), x) <= 0", ["x in [1, 1]", "a > 0"]) == "proved"
    assert verdict("diff((1 - x^2)^(3/2), x) <= 0", ["x in [0, 1]"]) == "proved"
    assert verdict("x*diff((x^2 + y^2)^(3/2), x) >= 0") == "proved"


@pytest.mark.parametrize(
    ("claim", "variables", "assumptions"),
    [
        ("pi > 1", ["pi > 0, x > 0"], []),
        ("pi > 1", ["x, pi > 0"], []),
        ("e > 1", ["e > 0 and w > 0"], []),
        ("pi > 1/2", [], ["0 < pi < 1 and x > 0"]),
        ("e > 1", [], ["w > 0, e > 0"]),
    ],
)
def test_a_constant_that_is_given_a_range_beside_other_names_is_a_variable(claim, variables, assumptions):
    assert verdict(claim, variables, assumptions) == "refuted"


@pytest.mark.parametrize("variables", [["0 < x < pi, y > 0"], ["x in (0, pi), y > 0"]])
def test_a_constant_that_ends_a_range_stays_a_constant(variables):
    assert verdict("x < 3.15", variables) == "proved"


@pytest.mark.parametrize(
    ("claim", "advice"),
    [
        (r"\log_3 x > 0", r"log\(x, base\)"),
        (r"\log_{b}(x + 1) > 0", r"log\(x, base\)"),
        ("log₃ x > 0", r"log\(x, base\)"),
        (r"\max_x x > 0", "nothing attached"),
        ("F^{-1}(p) > 0", "Inverse functions"),
        ("u⁻¹(1 - p) > 0", "Inverse functions"),
        (r"\Phi'(a - b) > 0", "Unknown function"),
        ("k* - k > 0", "starred name"),
        ("k∗ − k > 0", "starred name"),
        ("0 < a, b < 1", "both bounds"),
        ("(1 >= a, b, c > 0) => a > 0", "both bounds"),
    ],
)
def test_notation_that_would_be_misread_is_refused(claim, advice):
    with pytest.raises(InputError, match=advice):
        parse_problem(claim)


@pytest.mark.parametrize(
    ("claim", "variables", "read"),
    [
        (r"\log_{10} x > 0", [], "log(x)/log(10) > 0"),
        (r"\log_{y} > 0", ["log_y"], "log_y > 0"),
        ("F^{-1}(p) > 0", ["F"], "p/F > 0"),
        ("a^{-1}(x + 1) > 0", [], "(x + 1)/a > 0"),
        ("k*-k > 0", [], "-k^2 > 0"),
        ("a < b, c < 1", [], "a < b and c < 1"),
        ("0 < a, b > 1", [], "0 < a and b > 1"),
    ],
)
def test_its_plain_neighbours_are_read(claim, variables, read):
    assert text(parse_problem(claim, variables).problem.goal.claim) == read


@pytest.mark.parametrize(
    ("claim", "remark"),
    [
        ("pi*x + (1 - pi)*y >= y", "Read pi as 3.141"),
        ("dy/dx > 0", "quotient of two variables"),
        ("G^{2}(x) > 0", "not as a function"),
    ],
)
def test_a_doubtful_reading_is_stated(claim, remark):
    assert any(remark in each for each in parse_problem(claim).remarks)


@pytest.mark.parametrize("claim", ["sin(pi*x) <= 1", "phi(x) <= 1/sqrt(2*pi)", "d1/d2 > debt/dividend"])
def test_a_plain_reading_is_not(claim):
    assert not parse_problem(claim).remarks


@pytest.mark.parametrize(
    "assumptions",
    [
        ["x^2*y >= 0", "sqrt(x^2*y) >= 0"],
        ["abs(x)*y >= 0", "(4*abs(x)*y)^(1/3) < 1"],
        ["z == x^2", "z*y >= 0", "sqrt(z*y) < 1"],
    ],
)
def test_a_root_of_a_product_that_may_vanish_gives_no_sign_to_its_other_factors(assumptions, unwarned):
    problem = parse_problem("y >= 0", [], assumptions).problem
    with budget(0.5):
        assert unwarned().prove(problem.goal) is None
    assert decide(problem, 2).verdict == "refuted"
    assert verdict("y >= 0", ["x > 0"], assumptions) == "proved"


def test_substitution_keeps_the_points_at_which_a_root_has_a_value():
    x, y, z = map(real_symbol, "xyz")
    root = substitute(sqrt(4 * z * y), {z: x**2})
    assert root.args == (2, sqrt(x**2 * y))
    assert sqrt(x**2 * y).base == x**2 * y
    assert sqrt(x**2 * y**2) == Abs(x) * Abs(y)
    assert verdict("sqrt(s^2*t) == s*sqrt(t)", ["s, t >= 0"]) == "proved"
