import math

import numpy as np
import pytest
import sympy
from sympy import (
    Abs,
    Max,
    Min,
    Piecewise,
    Rational,
    cos,
    cosh,
    erf,
    erfc,
    exp,
    log,
    pi,
    sign,
    sin,
    sqrt,
    tanh,
)

from numeric.fast import numpy_function
from symbolic.core.binding import real_symbol
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi

x, y, s, t, rho = map(real_symbol, ("x", "y", "s", "t", "rho"))


def close(found, expected, tolerance=1e-11):
    return abs(found - expected) <= tolerance * abs(expected)


@pytest.mark.parametrize(
    ("expr", "point", "expected"),
    [
        (Phi(x), {"x": -9}, 1.1285884e-19),
        (erfc(-x / sqrt(2)) / 2, {"x": -9}, 1.1285884e-19),
        (Phi(-x) / phi(x), {"x": 40}, 0.0249844042),
        (Phi_inv(x), {"x": 1e-20}, -9.2623400898),
        (-Phi_inv(x / 2) / sqrt(2), {"x": 0.4}, 0.5951160814),
        (Phi2(s, t, rho), {"s": -6, "t": -6, "rho": 0.2}, 5.6760476e-16),
        (Phi2(s, t, rho), {"s": -8, "t": -8, "rho": 0.5}, 1.7886605e-21),
        (Phi2(s, t, rho), {"s": -5, "t": -5, "rho": -0.5}, 3.4325735e-25),
    ],
)
def test_where_lambdify_and_scipy_fail(build, define, floats_only, expr, point, expected):
    assert close(build(define(expr))(**point), expected, 5e-8)


@pytest.mark.parametrize(
    ("expr", "points"),
    [
        (1 - Phi(x), [(30,), (-30,)]),
        (Phi(x) - Rational(1, 2), [(1e-12,)]),
        (Phi(x) - Phi(y), [(21, 20), (-21, -20), (1, -1)]),
        (Phi(x + y) - Phi(x), [(3, 1e-12), (-20, 1e-7), (3, 0.01), (3, 0.02), (0, 2)]),
        (Phi(x) + Phi(y) - 1, [(-20, 21)]),
        (exp(y**2 / 2 - x * y) * Phi(x - y), [(1, 45), (3, 1)]),
        (phi(x - y) / phi(x), [(1e4, 0.01)]),
        (Psi(x - y) / Psi(x), [(45, 1), (-1e6, 1)]),
        (Phi(x - 1) / Phi(x), [(-50,)]),
        (log(Phi(x)), [(-1e3,), (20,)]),
        (log(1 + exp(x)), [(-100,), (1e3,)]),
        (1 + x * Psi(x), [(-1e7,), (-21,), (-19,), (2,)]),
        (x + (1 + x**2) * Psi(x), [(-1e3,), (-2,)]),
        ((1 - exp(-x * y)) / y, [(1, 1e-14)]),
        (exp(x + y) - exp(x), [(1, 1e-14), (-800, 800)]),
        (exp(x * y) - 1 - x * y, [(2, 1e-9), (1, 0.3), (1, -5)]),
        (x - log(1 + x), [(1e-9,), (0.05,), (0.2,)]),
        (1 - cos(x), [(1e-9,), (2,)]),
        ((1 - (1 + x) ** -y) / x, [(1e-13, 30), (0.05, 30), (-3, 3)]),
        (Phi_inv(1 - x), [(1e-200,)]),
        (sqrt(1 - x**2), [(1 - 1e-15,)]),
        (x + sqrt(x**2 + 4 * y), [(-1e9, 1), (1e9, 1)]),
        (1 - erf(x), [(15,)]),
        ((1 + erf(x)) / 2, [(-15,)]),
        (erf(x) - erf(y), [(9, 8), (-9, -8)]),
        (erfc(x) - erfc(y), [(-9, -8)]),
        (erfc(x) - 1, [(1e-20,)]),
        (1 - tanh(x), [(100,)]),
        (1 + tanh(x), [(-100,)]),
    ],
)
def test_rewriting_keeps_the_digits(define, floats_only, certified, expr, points):
    definition = define(expr)
    f = numpy_function(definition)
    for point in points:
        named = dict(zip("xy", point, strict=False))
        assert close(f(**named), certified(definition, **named)), named


@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (log(x) - log(y), (1e10 + 1, 1e10)),
        (sin(x * y), (1e8 + 0.1, 1e8 / 3)),
        ((sqrt(x + y) - sqrt(x)) ** 2, (1, 1e-20)),
        (x**3 / y, (1e-107, 1e-300)),
        (x * Phi(x) / (phi(x) + Phi(x)), (-38.3,)),
        (x - pi, (math.pi,)),
        (Piecewise((1, x + y > 1), (2, True)), (1, 1e-30)),
        (sign(cosh(x) - y), (1e-10, 1)),
        (sympy.Integer(10) ** 400 * x, (1e-300,)),
    ],
)
def test_rows_that_floats_get_wrong_go_to_ball_arithmetic(build, define, certified, expr, point):
    named = dict(zip("xy", point, strict=False))
    assert close(build(define(expr))(**named), certified(define(expr), **named))


@pytest.mark.parametrize(
    "function",
    [Phi, phi, tanh, lambda z: 1 / (1 + z**2), lambda z: Max(z, 1), lambda z: Phi2(z, 0, Rational(1, 2))],
)
def test_a_function_that_levels_off_does_not_hide_noise(define, function):
    """In floats the quotient is about 1e24 of either sign, and its true value is 3/2."""
    quotient = (sqrt(x + y) ** 3 / sqrt(x) - x) / y
    for shift in (0, 1):
        found = numpy_function(define(shift + function(quotient)))(x=np.linspace(2, 3, 12), y=1e-40)
        np.testing.assert_allclose(found, shift + numpy_function(define(function(x)))(x=1.5), rtol=1e-11)


def test_every_elementary_function_and_its_derivative(build, define, floats_only, certified):
    functions = [
        getattr(sympy, name) for name in ("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "erf")
    ]
    expr = sum(function(x) for function in (*functions, erfc, phi, Psi)) + Abs(x) + y**x + y ** Rational(1, 3)
    expr += Min(x, y) + Max(x, y, 1) + sign(x) * y + Piecewise((log(x), x > 0), (sqrt(-x), True)) + 20
    xs = np.array([-1.3, -0.2, 0.4, 1.1])
    for each in (expr, sympy.Add(*(term.diff(x) for term in expr.args if not term.has(sign, Min, Max)))):
        found = build(define(each))(x=xs, y=0.7)
        assert all(
            close(value, certified(define(each), x=at, y=0.7)) for value, at in zip(found, xs, strict=True)
        )


def test_phi2_is_relatively_accurate_everywhere(build, define, floats_only, certified):
    generator = np.random.default_rng(0)
    limits = generator.choice([-1, 1], (60, 2)) * 10 ** generator.uniform(-2, 1.2, (60, 2))
    correlations = generator.choice([-1, 1], 60) * (1 - 10 ** generator.uniform(-1.5, 0, 60))
    points = [
        *np.column_stack([limits, correlations]),
        (0, 0, 0.5),
        (0, -3, 0),
        (2, 0, -0.9),
        (-7, -7, 1 - 1e-12),
    ]
    definition = define(Phi2(s, t, rho))
    f = build(definition)
    for point in (dict(zip(("s", "t", "rho"), point, strict=True)) for point in points):
        assert f(**point) == pytest.approx(certified(definition, **point), rel=1e-12, abs=1e-305), point


def test_options_far_out_of_the_money(build, define, certified):
    d1 = log(x) / y + y / 2
    call = define(x * Phi(d1) - Phi(d1 - y))
    volatilities = np.geomspace(0.01, 1, 150)
    prices = np.exp(-volatilities * np.random.default_rng(0).uniform(3, 35, 150))
    for found, price, volatility in zip(
        build(call)(x=prices, y=volatilities), prices, volatilities, strict=True
    ):
        assert close(found, certified(call, x=price, y=volatility))


def test_phi_underflows_gradually(build, define, floats_only, certified):
    for point in (-37.4, -37.8, -38.2):
        assert build(define(Phi(x)))(x=point) == pytest.approx(
            certified(define(Phi(x)), x=point), rel=1e-11, abs=1e-323
        )


def test_exact_zeros_and_underflow_stay_in_floats(build, define, floats_only):
    f = build(define(y * phi(x) + Max(y - 5, 0)))
    assert f(x=[1, 100], y=[0, 1]).tolist() == [0, 0]
