import pytest

from derivations.checking import kernel
from derivations.checking.decide import decide
from symbolic.core.goal import Step
from symbolic.text import parse_problem


def result(claim, variables=(), assumptions=()):
    return decide(parse_problem(claim, variables, assumptions).problem, 5)


@pytest.mark.parametrize(
    ("claim", "variables", "assumptions", "verdict"),
    [
        ("y/y == 1", ["y in (0, 1)"], [], "proved"),
        ("y/y == 1", ["y in [0, 1)"], [], "undefined"),
        ("exp(log(y)) == y", [], [], "undefined"),
        ("y > 0 and log(y) < y or y <= 0", [], [], "proved"),
        ("log(y) < y or y <= 0", [], [], "undefined"),
        ("y > 1", [], ["y > 0", "log(y) > 0"], "proved"),
        ("y > 1", [], ["log(y) > 0", "y > 0"], "undefined"),
        ("y > 7", ["y in (0, 1)"], ["y^2 > y"], "vacuous"),
        ("y > 7", ["y in (0, 1]"], ["y^2 >= y"], "refuted"),
        ("y == y", [], ["y^2 < 0"], "vacuous"),
        ("sqrt(y + 4) >= sqrt(y) + 10^(-30)", ["y in (0, oo)"], [], "refuted"),
        ("erf(y) + erfc(y) == 1", [], [], "proved"),
        ("abs(sinh(log(2) + log(3) - log(6) - 10^(-300))) < 0", [], [], "refuted"),
    ],
)
def test_each_verdict_beside_its_neighbour(claim, variables, assumptions, verdict):
    assert result(claim, variables, assumptions).verdict == verdict


def test_a_refutation_has_a_simple_point_and_both_sides():
    found = result("y^2 >= y", ["y in (0, oo)"])
    assert (found.witness, found.values) == ({"y": "1/2"}, {"left": "1/4", "right": "1/2"})


def test_undefined_names_the_point_and_the_subexpression():
    found = result("1/(3*y - 1) != 0")
    assert found.witness == {"y": "1/3"}
    assert "1/(3*y - 1)" in found.reason


def test_vacuous_names_only_the_hypotheses_that_clash():
    found = result("a > 0", [], ["y > 2", "a < 9", "y < 1"])
    assert found.reason.endswith("y > 2; y < 1")


def test_the_kernel_refuses_a_proof_that_skips_definedness():
    with pytest.raises(AssertionError):
        kernel.proved(parse_problem("1/y != 0", [], []).problem, {}, Step("by fiat"))
