import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from sympy import Integral, Piecewise, Rational, exp, oo, pi, simplify, symbols, tan, tanh

from symbolic.control.odes import ODEs
from symbolic.control.riccati import Riccati
from symbolic.core.applied import Unspecified
from symbolic.core.domain import REAL
from symbolic.errors import InputError

t, tau, T, y, k = symbols("t tau T y k", real=True)
f, g = (Unspecified.declare(name, {t: REAL}) for name in "fg")
HALF = Rational(1, 2)
# Real, complex and double roots; then linear and constant rates.
EQUATIONS = [(-1, 2, 3, 5), (2, -3, 1, 0), (1, 1, 1, -1), (1, -2, 1, 0), (0, -2, 1, 3), (0, 0, 2, 1)]


def by_gauss(body, limits):
    x, low, high = limits
    half = (high - low) / 2
    rule = zip(*np.polynomial.legendre.leggauss(6), strict=True)
    return half * sum(weight * body.subs(x, low + half * (1 + node)) for node, weight in rule)


@pytest.mark.parametrize("coefficients", EQUATIONS)
def test_closed_form_and_its_integrals_against_runge_kutta(coefficients):
    a, b, c, start = coefficients
    run = solve_ivp(
        lambda _, v: [a * v[0] ** 2 + b * v[0] + c, v[0] ** 3 + v[0]],
        (0, 0.5),
        [start, 0],
        rtol=1e-11,
        atol=1e-13,
    )
    equation = Riccati(*coefficients)
    assert float(equation.closed_form(HALF)) == pytest.approx(run.y[0, -1], rel=1e-8)
    assert float(equation.integral(y**3 + y, y, HALF)) == pytest.approx(run.y[1, -1], rel=1e-8)


def test_the_equations_of_tanh_and_tan():
    assert simplify(Riccati(-1, 0, 1, 0).closed_form(tau) - tanh(tau).rewrite(exp)) == 0
    assert simplify(Riccati(1, 0, 1, 0).closed_form(tau) - tan(tau)) == 0


@pytest.mark.parametrize(
    "coefficients", [(1, 0, 1, 0), (1, 0, 0, 2), (1, 0, -1, 3), (-1, 1, -2, 4), (-1, 0, 1, -2)]
)
def test_blow_up_time_is_the_time_to_reach_infinity(coefficients):
    a, b, c, start = coefficients
    expected = mpmath.quad(lambda v: 1 / (a * v**2 + b * v + c), [start, start + 9 * a, a * mpmath.inf])
    assert float(Riccati(*coefficients).blow_up_time()) == pytest.approx(float(expected))


def test_no_blow_up_from_inside_or_on_the_steady_states():
    assert Riccati(1, 0, 1, 0).blow_up_time() == pi / 2
    assert {Riccati(1, 0, -1, start).blow_up_time() for start in (-5, 0, 1)} == {oo}


@pytest.mark.parametrize("a", [1, -1])
def test_the_first_steady_state_attracts(a):
    equation = Riccati(a, 0, -4 * a, 0)
    assert equation.steady_states() == (-2 * a, 2 * a)
    assert float(equation.closed_form(20)) == pytest.approx(-2 * a)


def test_a_terminal_value_turns_time_round():
    odes = ODEs({f: f**2 - 1}, terminal={f: 0}, at=T)
    assert (odes.riccati(f).a, odes.riccati(f).c) == (-1, 1)
    assert float(odes.closed_forms()[f].subs({T: 3, t: 1})) == pytest.approx(float(tanh(2)))


@pytest.mark.parametrize(
    "rates",
    [
        {f: 1 - f**2, g: f * g},
        {f: 1 - f, g: f**2 + 3},
        {f: f - f**3, g: -g + f},
        {f: t * f + 1, g: exp(-t)},
    ],
)
def test_closed_forms_of_a_triangular_system(rates):
    def slope(time, values):
        return [float(rates[u].subs({f: values[0], g: values[1]}).subs(t, time)) for u in (f, g)]

    forms = ODEs(rates, initial={f: HALF, g: 2}, at=1).closed_forms()
    expected = solve_ivp(slope, (1, 1.5), [0.5, 2], method="DOP853", rtol=1e-9, atol=1e-12).y[:, -1]
    found = [forms[u].subs(t, 3 * HALF).replace(Integral, by_gauss) for u in (f, g)]
    assert [float(value.evalf(10)) for value in found] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Riccati(-1, t, 1, 0, t).closed_form(tau), "constant coefficients"),
        (lambda: Riccati(-1, t, 1, 1, t).stays_above(t), "must not vary"),
        (lambda: Riccati(-1, 0, 1, 1).stays_between(0, oo), "finite"),
        (lambda: Riccati(-1, 0, Piecewise((1, t > 0), (2, True)), 1, t).stays_above(0), "continuous"),
        (lambda: Riccati(1, 0, k, 0).blow_up_time(), "needs numbers"),
        (lambda: ODEs({f: f**3}, initial={f: 1}, at=0).riccati(f), "degree 2"),
        (lambda: ODEs({f: 1 / f}, initial={f: 1}, at=0).riccati(f), "degree 2"),
        (lambda: ODEs({f: g, g: f}, initial={f: 1, g: 0}, at=0).closed_forms(), "coupled"),
        (lambda: ODEs({f: g, g: f}, initial={f: 1}, at=0), "value for each"),
        (lambda: ODEs({f: f(t - 1)}, initial={f: 1}, at=0), "alone"),
        (lambda: ODEs({y: y}, initial={y: 1}, at=0), "function of one time"),
        (lambda: ODEs({f: g**2, g: f**2}, initial={f: 1, g: 1}, at=0).riccati(f), "coupled"),
        (lambda: ODEs({f: g}, initial={f: 1}, at=0).subs({g.diff(t): 1}), "whole function"),
        (lambda: ODEs({f: f}, at=0), "either"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(InputError, match=message):
        build()
