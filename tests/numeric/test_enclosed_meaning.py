"""Places where an enclosure or a certificate could speak of something other than what was asked."""

import pytest
from sympy import Integral, Piecewise, Rational, S, log, oo, sqrt

from derivations.checking.decide import decide
from derivations.proving.strategy import Strategy
from numeric.balls import truth
from numeric.intervals import prove_by_intervals
from numeric.search import certify
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import Domain, between
from symbolic.core.goal import Goal
from symbolic.core.logic import Compare, HasValue
from symbolic.core.shapes import Limit
from symbolic.core.sums import Entry, Total
from symbolic.text import parse_problem

a, p, x = map(real_symbol, "apx")


def verdict(claim, seconds):
    return decide(parse_problem(claim, [], []).problem, seconds).verdict


def test_a_taylor_form_does_not_follow_a_root_that_the_hypotheses_rule_out():
    # The cubic has three roots up to p = 0.385 and then one, which is 1.7357 at p = 0.387.
    y = x - Rational("0.58")
    root = Root.define("r", y**3 - y - p, x, -oo, oo)
    domains = {p: Domain(Rational("0.375"), Rational("0.39"))}

    def is_proved_below(level):
        goal = Goal(Compare(root, "<", Rational(level)), domains)
        return prove_by_intervals(goal.assuming(between(p, Rational("0.387"), Rational("0.388"))), Strategy())

    assert is_proved_below("1.74")
    with budget(1):
        assert not is_proved_below("1.73")


def test_a_suggested_function_must_be_smooth_at_a_closed_end():
    f = Unspecified.declare("f", {x: Domain(S.Zero, S.One, True, True)})
    goal = Goal(Compare(Limit((f(x) - f(0)) / x, x, 0, "+"), "<", Rational(1, 4)))
    assert certify(goal, {}, Strategy(), {"f": sqrt(x + 1)})
    assert certify(goal, {}, Strategy(), {"f": sqrt(x)}) is None


def test_one_entry_does_not_choose_the_branch_for_a_whole_sum():
    entry = Entry("e", real=True)
    root = Root.define("r", x - entry / 3 - Total(Piecewise((1, entry > 1), (0, True))), x, -oo, oo)
    assert truth(Compare(root, "==", 1 + entry / 3), {entry: (S(1), S(2))}) is True


def test_an_integral_over_an_empty_range_is_not_said_to_lack_a_value():
    exists = HasValue(Integral(log(a), (x, Rational(1, 3), p)))
    assert truth(exists, {a: Rational(-1), p: Rational(1, 2)}) is False
    assert truth(exists, {a: Rational(-1), p: Rational(1, 3)}) is not False


@pytest.mark.parametrize(
    "claim",
    ["integral(1/z^2, z, -1, 1) == -2", "integral(1/z, z, -1, 1) == 0", "integral(cos(z), z, 0, oo) == 0"],
)
def test_a_divergent_integral_is_undefined(claim):
    assert verdict(claim, 10) == "undefined"


@pytest.mark.parametrize(
    "claim",
    [
        "integral(1/sqrt(abs(z)), z, -1, 1) == 4",
        "integral(sin(z)/z, z, -1, 1) > 1",
        "integral(exp(z^3)*piecewise((1, z^3 + z > 0 and log(z) < 0), 0), z, -1, 1) > 0",
    ],
)
def test_a_convergent_integral_with_a_gap_in_its_integrand_is_not_called_false(claim):
    assert verdict(claim, 0.6) in ("proved", "tested", "open")
