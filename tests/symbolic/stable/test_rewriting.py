import pytest
from sympy import Abs, Integral, Max, Rational, S, exp, log, oo, sqrt
from sympy.codegen.cfunctions import expm1, log1p

from symbolic.core.binding import real_symbol
from symbolic.core.special import Phi, Phi_inv, Psi, phi
from symbolic.stable import for_evaluation, stabilised
from symbolic.stable.landmarks import landmarks

a, b, x, y = map(real_symbol, "abxy")


@pytest.mark.parametrize(
    ("written", "stable"),
    [
        (1 - Phi(x), Phi(-x)),
        (a * Phi(x) - a + y, y - a * Phi(-x)),
        (1 - exp(-a * x), -expm1(-a * x)),
        (log(1 + x / a), log1p(x / a)),
        (Phi_inv(1 - x), -Phi_inv(x)),
        (a * Phi(-x) / phi(x), a * Psi(-x)),
        (phi(x) ** 2 / Phi(x), phi(x) / Psi(x)),
    ],
)
def test_readable_forms(written, stable):
    assert stabilised(written) == stable


@pytest.mark.parametrize(
    "expr",
    [1 + Phi(x), 2 - 3 * Phi(x), a - exp(x), log(2 + x), Phi(x) / phi(y), Integral(1 - Phi(x), (x, 0, a))],
)
def test_near_misses_are_left_alone(expr):
    assert stabilised(expr) == expr


def test_a_difference_of_phi_uses_the_nearer_tail():
    stable = stabilised(Phi(x) - Phi(y))
    assert stable.subs({x: 9, y: 8}) == Phi(-8) - Phi(-9)
    assert stable.subs({x: -9, y: 1}) == Phi(-9) - Phi(1)


def test_the_exponents_of_a_product_cancel_exactly():
    assert for_evaluation(phi(x - a) / phi(x)) == exp(a * x - a**2 / 2)


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        (phi((x - a) / b), {a - 8 * b, a, a + 8 * b}),
        (Phi(log(x) - a), {exp(a - 8), exp(a), exp(a + 8)}),
        (exp(6 * x - x**2 / 2), {S(-2), S(6), S(14)}),
        (Max(a * exp(x) - b, 0), {log(b / a)}),
        (Abs(sqrt(x) - Rational(1, 2)), {Rational(1, 4)}),
    ],
)
def test_landmarks(integrand, expected):
    assert {point.expand(power_exp=False) for point in landmarks(integrand, x, -oo, oo)} >= expected
