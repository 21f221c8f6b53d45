import mpmath
import pytest
from sympy import Rational, latex, oo

from symbolic.core.binding import real_symbol
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi

x, y, r = map(real_symbol, "xyr")
INDEPENDENT = {
    Phi: lambda t: mpmath.erfc(-t / mpmath.sqrt(2)) / 2,
    phi: lambda t: mpmath.exp(-t * t / 2) / mpmath.sqrt(2 * mpmath.pi),
    Psi: lambda t: mpmath.quad(lambda u: mpmath.exp(t * u - u * u / 2), [0, mpmath.inf]),
    Phi_inv: lambda p: mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1),
}


@pytest.mark.parametrize("function", INDEPENDENT)
def test_values_and_slopes(function):
    point, other = Rational(3, 10), INDEPENDENT[function]
    assert float(function(point)) == pytest.approx(float(other(mpmath.mpf("0.3"))), rel=1e-13)
    slope = mpmath.diff(other, mpmath.mpf("0.3"))
    assert float(function(x).diff(x).subs(x, point)) == pytest.approx(float(slope), rel=1e-10)


def test_bivariate_slopes_match_differences_of_the_double_integral():
    def probability(s, t, rho):
        spread = mpmath.sqrt(1 - rho**2)
        return mpmath.quad(lambda u: mpmath.npdf(u) * mpmath.ncdf((t - rho * u) / spread), [-mpmath.inf, s])

    point = {x: Rational(1, 2), y: Rational(-1, 4), r: Rational(3, 5)}
    for position, symbol in enumerate(point):
        orders = tuple(int(n == position) for n in range(3))
        slope = mpmath.diff(probability, [float(v) for v in point.values()], orders)
        assert float(Phi2(x, y, r).diff(symbol).subs(point)) == pytest.approx(float(slope), rel=1e-9)


def test_end_values():
    assert [Phi(-oo), Phi(oo), phi(oo), Psi(-oo), Psi(oo), Phi_inv(0), Phi_inv(1)] == [
        0,
        1,
        0,
        0,
        oo,
        -oo,
        oo,
    ]
    assert [Phi2(x, oo, r), Phi2(-oo, y, r), Phi2(x, y, 0)] == [Phi(x), 0, Phi(x) * Phi(y)]


def test_the_far_tails():
    assert float(Phi_inv(Rational(1, 10**20))) == pytest.approx(-9.2623400898, abs=1e-10)
    assert float(Phi_inv(Rational(1, 10**50))) == pytest.approx(-14.9333375348, abs=1e-10)
    assert float(Phi(-9)) == pytest.approx(1.1285884e-19, rel=1e-7, abs=0)


def test_phi_is_known_to_be_positive_and_is_typeset_as_itself():
    assert Phi(x).is_positive
    assert latex(Phi(x) ** 2) == r"\Phi\left(x\right)^{2}"
