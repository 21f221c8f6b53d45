import mpmath
import pytest
from flint import arb
from sympy import Abs, Integral, Max, Piecewise, Rational, S, atan, cos, exp, log, oo, pi, sign, sin, sqrt

from numeric.balls import Imprecise, NoValue, ball, with_precision
from numeric.balls.evaluation import POINTS
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.special import Phi, Phi2, Phi_inv, phi

x, y, a = map(real_symbol, "xya")
THIRD = Rational(1, 3)
LAMBERT = Root.define("W", y * exp(y) - x, y, -1, oo)


def assert_encloses(expr, exact):
    found = ball(expr, {a: THIRD}, 100)
    assert found.overlaps(ball(S(exact), {a: THIRD}, 200))
    assert found.rel_accuracy_bits() > 70


@pytest.mark.parametrize(
    ("body", "low", "high", "exact"),
    [
        (sqrt(x), 1, 4, Rational(14, 3)),
        (sqrt(x), 4, 1, Rational(-14, 3)),
        (phi((x - 116) / Rational("3.81")), 0, oo, Rational("3.81") * Phi(116 / Rational("3.81"))),
        (phi(x - 10**6), -oo, oo, 1),
        (phi(x), -oo, -40, Phi(-40)),
        (exp(a * x) * phi(x), -oo, oo, exp(a**2 / 2)),
        (Phi(x + 1) * phi(x), -oo, oo, Phi(1 / sqrt(2))),
        (Max(exp(x) - 2, 0) * phi(x), -oo, oo, exp(S.Half) * Phi(1 - log(2)) - 2 * Phi(-log(2))),
        (x ** (12 * a) * phi(x), -oo, oo, 3),
        (1 / (1 + x**2), -oo, oo, pi),
        (exp(-x) * cos(x), 0, oo, S.Half),
        (exp(-x - exp(-x)), -oo, oo, 1),
        (x * phi(log(x)) / x**2, 0, oo, 1),
        (exp(-x) / sqrt(x), 0, oo, sqrt(pi)),
        (x ** (a - 1), 0, 1, 1 / a),
        (log(x), 0, 1, -1),
        (1 / sqrt(a**2 - x**2), 0, a, pi / 2),
        (1 / sqrt(Abs(x - a)), 0, 1, 2 * sqrt(a) + 2 * sqrt(1 - a)),
        (Abs(x - a), 0, 1, Rational(5, 18)),
        (Piecewise((1, x < a), (x, True)), 0, 1, Rational(7, 9)),
        (atan(x), -1, 3, 3 * atan(3) - pi / 4 - log(5) / 2),
        (Phi_inv(x) ** 2, 0, 1, 1),
        (2 * x * Phi_inv(x**2), a, S.Half, phi(Phi_inv(a**2)) - phi(Phi_inv(S(1) / 4))),
        (Phi2(0, 0, x), 0, S.Half, S(1) / 8 + (pi / 12 + sqrt(3) / 2 - 1) / (2 * pi)),
        (LAMBERT, 0, exp(1), exp(1) - 1),
        (Integral(x * exp(x * y), (y, 0, 1)), 0, 1, exp(1) - 2),
        (Integral(phi(y), (y, -oo, x)), 0, 1, Phi(1) + phi(1) - phi(0)),
    ],
)
def test_integrals(body, low, high, exact):
    assert_encloses(Integral(body, (x, low, high)), exact)


@pytest.mark.parametrize(
    ("body", "low", "high"),
    [(1 / x, 0, 1), (1 / x, -1, 1), (1 / x, 1, oo), (exp(x), 0, oo), (sqrt(x), -1, 1)],
)
def test_divergent_integrals_have_no_value(body, low, high):
    with pytest.raises(NoValue):
        ball(Integral(body, (x, low, high)), {})


@pytest.mark.parametrize("body", [sin(x), sin(x) ** 2 / x, 1 / (x * log(x)), exp(-x) / (x**3 - 30)])
def test_no_value_is_invented(body):
    with pytest.raises((NoValue, Imprecise)):
        ball(Integral(body, (x, 2, oo)), {})


@pytest.mark.parametrize(
    ("equation", "low", "high", "exact"),
    [
        (Phi(y) - a**100, -oo, oo, Phi_inv(a**100)),
        (log(y) + 200, 0, 1, exp(-200)),
        (log(1 - y) + 30, 0, 1, 1 - exp(-30)),
        (log(y) - 1000, a, oo, exp(1000)),
        (exp(y) - a, -oo, 0, log(a)),
        (sqrt(y - 5) - a, -oo, oo, 5 + a**2),
        (1 / (y - a) - 8, 0, 1, a + S(1) / 8),
        (LAMBERT(y) - a, 0, oo, a * exp(a)),
        (Integral(exp(x * y), (x, 0, oo)) - a, -oo, 0, -1 / a),
        (Phi2(0, 0, y) - a, -1, 1, S.Half),
    ],
)
def test_roots(equation, low, high, exact):
    assert_encloses(Root.define("r", equation, y, low, high), exact)


def test_a_root_far_in_a_flat_tail():
    found = ball(Root.define("r", Phi(y) - Rational(1, 10**50), y, -oo, oo), {})
    assert mpmath.almosteq(float(found), -14.9333375348, 1e-10)


@pytest.mark.parametrize("equation", [1 / (y - a), sign(y - a) + y / 9, y - 2, y**2 + 1, y - 1])
def test_a_pole_a_jump_or_an_end_is_not_a_root(equation):
    with pytest.raises(Imprecise):
        ball(Root.define("r", equation, y, 0, 1), {a: THIRD})


def test_a_root_covers_every_value_of_a_wide_parameter():
    found = with_precision(64, POINTS.value, Root.define("r", y**3 - a, y, 0, oo), {a: arb(8, 1)})
    assert found.contains(arb(7).root(3)) and found.contains(arb(9).root(3)) and found.rad() < 0.5
