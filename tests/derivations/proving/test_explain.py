"""An explanation offers only what is proved, and never a hypothesis that nothing meets."""

import pytest

from derivations.proving.explain import explain
from symbolic.text import parse_problem


def explained(claim, assumptions=(), seconds=20):
    return explain(parse_problem(claim, (), assumptions).problem, seconds)


@pytest.mark.parametrize(
    ("claim", "repair"),
    [
        ("(1 - x)*Phi(x) > 0", "x < 1"),
        ("sqrt(x^2) == x", "x >= 0"),
        ("x^2 > 0", "x != 0"),
        ("(a - 2*b)*exp(c) > 0", "a > 2*b"),
        ("1/(a - b) > 0", "a > b"),
        ("x^2 < 2", "x > -sqrt(2) and x < sqrt(2)"),
        ("log(x) < x", "x > 0"),
        ("x/x == 1", "x != 0"),
    ],
)
def test_the_weakest_simple_repair_comes_first(claim, repair):
    explanation = explained(claim)
    assert explanation.extent == "somewhere"
    assert explanation.repairs[0] == repair
    assert f"It is proved if {repair}." in explanation.lines()


def test_a_claim_that_is_false_everywhere_has_no_repair():
    explanation = explained("exp(x) < 0")
    assert (explanation.extent, explanation.repairs) == ("everywhere", ())


def test_one_point_of_truth_is_not_everywhere():
    explanation = explained("(3*x - 1)^2 <= 0")
    assert (explanation.extent, explanation.holds_at) == ("somewhere", {"x": "1/3"})


def test_a_hypothesis_that_nothing_meets_is_not_offered():
    assert explained("x < 0", assumptions=["x^3 > 1"]).repairs == ()
    assert explained("x*y > 0", assumptions=["x + y > 0"]).repairs == ("x > 0 and y > 0",)


def test_a_dip_that_sampling_misses_is_not_called_repaired():
    repairs = explained("x*((x^3 - 5)^2 - 10^(-40)) > 0", seconds=2).repairs
    assert not {"x > 0", "x >= 1", "x > 1"} & set(repairs)
