"""False claims that lie one side condition away from true ones, put to the prover with no search."""

import pytest
from sympy import Integral, Piecewise, Rational, S, exp, oo

from derivations.proving.strategy import Strategy
from symbolic.core.applied import Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.domain import POSITIVE, REAL, UNIT
from symbolic.core.goal import Goal
from symbolic.core.logic import Compare, Fails, HasValue
from symbolic.core.shapes import Limit, Monotone, RootCount
from symbolic.core.sums import Entry, Total
from symbolic.integrals import closed_form, prove_integrals
from symbolic.limits import prove_limits
from symbolic.printing import text
from symbolic.shapes import prove_shapes
from symbolic.sums import prove_sums
from symbolic.text import parse_expression

a, x, y = map(real_symbol, "axy")
f = Unspecified.declare("f", {x: REAL})


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (
            "integral(exp(-x)*integral(abs(y), y, 0, x), x, oo, 0) == -1",
            "integral(exp(-x)*integral(abs(y), y, 0, x), x, oo, 0) == 1",
        ),
        (
            "integral(exp(x)*integral(abs(y), y, 0, x), x, 0, -oo) == 1",
            "integral(exp(x)*integral(abs(y), y, 0, x), x, 0, -oo) == -1",
        ),
    ],
)
def test_an_inner_integral_is_worked_out_on_a_range_that_runs_back_from_infinity(
    true, false, proves, is_fooled
):
    assert proves(true, prove_integrals)
    assert not is_fooled(false, prove_integrals)


@pytest.mark.parametrize(
    "claim",
    [
        "integral(1/(a*t), t, 1, 1 + a) > 0",
        "integral(sqrt(1/a)*phi(t), t, 0, a) > 0",
        "diff(integral(1/(a*t), t, 1, 1 + a*x), x) == 1/(1 + a*x)",
    ],
)
def test_a_constant_need_have_no_value_where_the_range_is_empty(claim, proves, is_fooled):
    assert proves(f"{claim} | a x: +", prove_integrals)
    assert not is_fooled(f"{claim} | a: 0+; x: +", prove_integrals)


@pytest.mark.parametrize(
    ("claim", "stated", "method"),
    [
        (Compare(Limit(f(x), x, oo), "==", 0), Limit(a * f(x), x, oo), prove_limits),
        (HasValue(Integral(f(x), (x, 0, oo))), Integral(a * f(x), (x, 0, oo)), prove_integrals),
    ],
)
def test_nothing_is_learnt_from_a_multiple_that_may_be_zero(claim, stated, method, proves, is_fooled):
    hypotheses = (Compare(stated, "==", 0),)
    assert proves(Goal(claim, {a: POSITIVE}, hypotheses), method)
    assert not is_fooled(Goal(claim, {}, hypotheses), method)


def test_an_integral_diverges_if_an_antiderivative_does_not_settle(proves, is_fooled):
    def diverges(integrand):
        return Goal(Fails(HasValue(Integral(parse_expression(integrand).value, (x, 1, oo)))))

    assert proves(diverges("cos(x)"), prove_integrals)
    assert not is_fooled(diverges("cos(x)/x - sin(x)/x^2"), prove_integrals)


def test_a_root_is_counted_once_on_an_interval_too_narrow_to_round(proves, is_fooled):
    def at_least(roots):
        return Goal(RootCount(x - 1, x, 1 - exp(-100), 1 + exp(-100), roots, oo))

    assert proves(at_least(1), prove_shapes)
    assert not is_fooled(at_least(2), prove_shapes)


def test_a_piecewise_stays_under_the_variable_that_it_holds(proves):
    step = Piecewise((1, y < x), (0, True))
    inner = Integral(step, (y, 0, 1))
    assert Integral(x * inner, (x, 0, 1)).free_symbols == set()
    assert Integral(Limit(step, y, oo), (x, 0, 1)).free_symbols == set()
    assert Piecewise((1, inner > S.Half), (0, True)).free_symbols == {x}
    assert proves("integral(x*integral(piecewise((1, y < x), 0), y, 0, 1), x, 0, 1) == 1/3")


def test_a_sum_is_not_cut_at_one_of_its_entries(proves, is_fooled):
    weight, level = Entry("w", real=True), Entry("e", real=True)
    domains = {weight: POSITIVE, level: UNIT}
    weighted, plain = (
        Integral(Total(factor * Piecewise((1, x > level), (0, True))), (x, 0, 1)) for factor in (weight, 1)
    )
    assert proves(Goal(Compare(weighted, "==", Total(weight * (1 - level))), domains))
    proportional = Compare(weighted * Total(1), "==", plain * Total(weight))
    assert not is_fooled(Goal(proportional, domains), prove_integrals)
    assert closed_form(weighted, Goal(proportional, domains), Strategy()) is None


def test_a_variable_is_not_confused_with_the_name_of_a_sum(proves, is_fooled):
    spot, weight, size = real_symbol("S"), Entry("w", real=True), Entry("e", real=True)
    hypotheses = Compare(spot, ">", 0), Compare(Total(weight), "==", 1)

    def moving(op):
        return Goal(Monotone(Total(weight * size) - spot, spot, 0, oo, op), {weight: POSITIVE}, hypotheses)

    assert proves(moving(">"), prove_sums)
    assert not is_fooled(moving("<="), prove_sums)


@pytest.mark.parametrize(
    ("number", "written"),
    [(S(10) ** -31, "1e-31"), (Rational(-25, 10**41), "-2.5e-40"), (S(2) ** -40, "1/1099511627776")],
)
def test_a_tiny_decimal_is_written_with_an_exponent(number, written):
    assert text(number) == written
    assert parse_expression(written).value == number
