from fractions import Fraction

import mpmath
import pytest
from sympy import Integral, Piecewise, Rational, S, exp, log, pi, sin, sqrt

from numeric.balls import admit, certified_value, mpmath_function
from symbolic.core.binding import real_symbol
from symbolic.core.definition import Condition, Definition
from symbolic.core.domain import REAL, UNIT, Domain
from symbolic.core.logic import Compare
from symbolic.core.special import Phi, Phi_inv
from symbolic.core.sums import Entry, Total
from symbolic.errors import DomainError, InputError, PrecisionError

x, y, t = map(real_symbol, "xyt")
p, w = Entry("p", real=True), Entry("w", real=True)
THIRD = Rational(1, 3)
ORDERED = Condition(Compare(x, "<", y), ((Compare(x, "==", y), "They are equal."),))
GAP = Definition("gap", log(y - x), {x: UNIT, y: Domain(S.Zero, pi, False, True)}, (ORDERED,))
MEAN = Definition("mean", Total(w * p), {p: UNIT, w: REAL})


def value(expr, at, digits=30):
    return certified_value(Definition("f", expr, {x: REAL}), {x: S(at)}, digits)


def test_digits_do_not_depend_on_mpmath():
    with mpmath.workdps(5):
        found = value(exp(x), THIRD, 200)
    with mpmath.workdps(220):
        assert abs(found / mpmath.exp(mpmath.mpf(1) / 3) - 1) < mpmath.mpf(10) ** -200


def test_precision_rises_through_cancellation():
    assert mpmath.nstr(value(exp(x) - 1 - x, Rational(1, 10**300)), 30) == "5.0e-601"
    assert mpmath.nstr(value(Phi(x + 1) - Phi(x), 40), 10) == "3.655893541e-350"


def test_the_last_digit_rounds_the_right_way():
    for side, rounded in ((1, "0.13"), (-1, "0.12")):
        assert mpmath.nstr(value(S(1) / 8 + side * exp(-x), 60, 2), 2) == rounded


def test_exact_zeros_and_ties():
    assert value(log(3 * x), THIRD) == 0
    assert value(Phi_inv(x) + Phi_inv(1 - x), THIRD) == 0
    assert value(sqrt(x) * sqrt(2 * x) - x * sqrt(2), THIRD) == 0
    assert value(Piecewise((1, x < THIRD), (2, True)), THIRD) == 2


def test_no_digits_rather_than_wrong_ones():
    with pytest.raises(PrecisionError, match="cannot be told from zero"):
        value(Integral(sin(t), (t, -x, x)), 1)


def test_a_vanishingly_small_difference():
    found = value(Phi(-exp(x)) - Phi(-exp(x) - 1), 100)
    assert float(mpmath.log(-mpmath.log(found))) == pytest.approx(200 - float(mpmath.log(2)))


def test_no_value_is_a_domain_error():
    with pytest.raises(DomainError, match="f has no value at x = -1: the argument of log"):
        value(log(x), -1)


@pytest.mark.parametrize(
    ("definition", "point", "message"),
    [
        (GAP, {x: S.One, y: S(2)}, r"x = 1 is outside .* \(0, 1\)"),
        (GAP, {x: THIRD, y: Rational("3.1416")}, r"y = 3.1416 is outside .* \(0, pi\]"),
        (GAP, {x: THIRD, y: THIRD}, r"needs x < y, which fails at x = 1/3, y = 1/3\. They are equal\."),
        (GAP, {x: S(10) ** 5000, y: THIRD}, r"x = 1.0e\+5000 is outside"),
        (GAP, {x: THIRD}, "needs a value for y"),
        (GAP, {x: (THIRD,), y: S.One}, "one number"),
        (MEAN, {p: (THIRD, S(2)), w: (S.One, S.One)}, "entry 2 of p = 2"),
        (MEAN, {p: (THIRD,), w: (S.One, S.One)}, "p has 1, w has 2"),
        (MEAN, {p: (), w: ()}, "one or more"),
    ],
)
def test_admit_names_the_fault(definition, point, message):
    with pytest.raises(InputError, match=message):
        admit(definition, point)


def test_a_closed_end_is_admitted():
    assert float(certified_value(GAP, {x: S.Half, y: pi}, 15)) == pytest.approx(
        float(mpmath.log(mpmath.pi - 0.5))
    )


def test_mpmath_function_follows_the_callers_precision():
    gap = mpmath_function(GAP)
    for digits in (10, 80):
        with mpmath.workdps(digits):
            assert mpmath.almosteq(gap(x="0.1", y=Fraction(1, 3)), mpmath.log(mpmath.mpf(7) / 30))
            assert mpmath.almosteq(gap(x=0.25, y=mpmath.e), mpmath.log(mpmath.e - 0.25))
    assert mpmath_function(MEAN)(p=[0.5, "0.25"], w=(2, 4)) == 2


@pytest.mark.parametrize(
    "arguments", [{"x": 0.5, "Y": 1}, {"x": float("nan"), "y": 1}, {"x": 1j, "y": 1}, {"x": None, "y": 1}]
)
def test_mpmath_function_refuses_bad_arguments(arguments):
    with pytest.raises(InputError):
        mpmath_function(GAP)(**arguments)
