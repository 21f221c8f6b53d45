import math

import numpy as np
import pytest
from scipy import special
from sympy import Abs, Integral, Max, Piecewise, S, cos, exp, log, oo, pi, sin, sqrt

from numeric.fast import evaluator, numpy_function
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.special import Phi, Phi2, Phi_inv, phi
from symbolic.core.sums import Entry, Total
from symbolic.errors import DomainError, PrecisionError

a, b, u, x, y = map(real_symbol, "abuxy")
cash, time = Entry("cash", real=True), Entry("time", real=True)
pytestmark = pytest.mark.filterwarnings("error")


def root(equation, low=-oo, high=oo, unknown=x):
    return Root.define("r", equation, unknown, S(low), S(high))


def agree(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-11)


ROOTS = {
    "tail": (root(Phi(x) - a), [1e-280, 1e-50, 0.3, 0.999], special.ndtri),
    "upper tail": (root(1 - Phi(x) - a), [1e-100, 0.3], lambda a: -special.ndtri(a)),
    "lambert": (root(x * exp(x) - a, 0), [1e-200, 1, 1e200], lambda a: special.lambertw(a).real),
    "near the low end": (root(x**3 - a, 0, 1), [1e-250, 0.5, 1 - 1e-12], np.cbrt),
    "near the high end": (root(x**3 + a, -1, 0), [1e-250, 0.5], lambda a: -np.cbrt(a)),
    "far away": (root(x**3 + x - a**3 - a), [1e-30, -3, 1e40, 0], lambda a: a),
    "below": (root(log(-x) - a, high=0), [-300, 2, 300], lambda a: -np.exp(a)),
    "moving bracket": (root(x**2 - 4 * a**2, a, 5 * a), [1e-9, 7], lambda a: 2 * a),
    "not monotone": (root((x - a) * (2 + sin(5 * x))), [-7.5, 0.4, 30], lambda a: a),
    "partly undefined": (root(sqrt(x) - a), [0.9, 30], np.square),
    "nested": (
        root(root(y**3 - x, unknown=y) + root(exp(y) - x, unknown=y) - a - 3 * log(a), 0),
        [0.1, 9],
        lambda a: a**3,
    ),
    "of an integral": (root(Integral(exp(u * x), (u, 0, x)) - (exp(a**2) - 1) / a, 0), [0.5, 3], lambda a: a),
}


@pytest.mark.parametrize("case", ROOTS)
def test_roots(define, floats_only, case):
    expr, values, expected = ROOTS[case]
    agree(numpy_function(define(expr))(a=values), expected(np.array(values, dtype=float)))


def test_second_derivative_of_a_root(build, define, floats_only):
    values = np.geomspace(1e-40, 0.4, 50)
    z = special.ndtri(values)
    agree(build(define(root(Phi(x) - a).diff(a, 2)))(a=values), z * 2 * math.pi * np.exp(z**2))


@pytest.mark.parametrize("equation", [x**2 + a, 1 / (x - a), exp(-x) * a])
def test_a_pole_or_an_asymptote_is_no_root(define, equation):
    assert math.isnan(numpy_function(define(root(equation, 0)), on_error="nan")(a=2.3))


def test_rows_with_no_change_of_sign_are_dismissed_in_floats(build, define, floats_only):
    agree(build(define(root(x - a, 0, 1)), on_error="nan")(a=[0.5, 2]), [0.5, math.nan])


def test_an_integral_that_cancels_is_zero_only_if_it_is(define):
    values = [0, 1e-15, -1e-100, 1e-300]
    agree(numpy_function(define(Integral(sin(x) + a, (x, -1, 1))))(a=values), 2 * np.array(values))


def test_a_row_that_cannot_be_certified_is_bad(define, monkeypatch):
    expr = Integral(sin(x) + a, (x, -1, 1))

    def fail(*args):
        raise PrecisionError("Could not certify it.")

    monkeypatch.setattr(evaluator, "certified_value", fail)
    monkeypatch.setattr(evaluator, "_DEEP_BITS", ())
    with pytest.raises(DomainError, match=r"Row 1 .*suggests about 2e-06"):
        numpy_function(define(expr))(a=[1, 1e-6])
    agree(numpy_function(define(expr), on_error="nan")(a=[1, 1e-6, 1e-100]), [2, math.nan, math.nan])


MANY_ROOTS = {
    "steep": (root(exp(40 * x) + x - exp(40 * a) - a), 1e-13),
    "wavy": (root(x + sin(30 * x) / 40 - a - sin(30 * a) / 40), 1e-11),
    "kinked": (root(x + 5 * Max(x - S.Half, 0) - a - 5 * Max(a - S.Half, 0)), 1e-13),
    "predicted": (root(Phi2(x, b, -S.Half) - Phi2(a, b, -S.Half), -9, 9), 1e-12),
}


@pytest.mark.parametrize("case", MANY_ROOTS)
def test_many_roots_are_as_right_as_few(define, floats_only, case):
    expr, tolerance = MANY_ROOTS[case]
    generator = np.random.default_rng(0)
    rows = {symbol.name: generator.uniform(0.1, 1, 5000) for symbol in sorted(expr.free_symbols, key=str)}
    np.testing.assert_allclose(numpy_function(define(expr))(**rows), rows["a"], rtol=tolerance)


def test_rows_without_a_root_do_not_spoil_the_prediction(build, define, floats_only):
    levels = np.linspace(0.01, 0.45, 6000)
    levels[::7] = 0.7
    found = build(define(root(Phi2(x, 0, S.Half) + Phi2(x, 0, -S.Half) - a, -9, 0)), on_error="nan")(a=levels)
    agree(found, np.where(levels < 0.5, special.ndtri(levels), math.nan))


def test_a_root_that_is_missing_is_reported(define):
    with pytest.raises(DomainError, match="Row 1 "):
        numpy_function(define(root(x - a, 0, 1)))(a=[0.5, 2])


def test_a_root_is_only_sought_in_its_own_branch(build, define, floats_only):
    agree(build(define(Piecewise((root(x**2 - a, 0), a > 0), (0, True))))(a=[-1, 4]), [0, 2])


def test_an_ill_conditioned_root_keeps_its_digits(define):
    agree(numpy_function(define(root(Phi(x) - a)))(a=1 - 2.0**-45), -special.ndtri(2.0**-45))


def test_roots_over_lists(build, define, floats_only):
    rates, times = np.linspace(0.01, 0.5, 40), np.arange(1, 4)
    prices = (np.array([5, 5, 105]) * (1 + rates[:, None]) ** -times).sum(axis=1)
    agree(
        build(define(root(Total(cash * (1 + x) ** -time) - a, -1)))(cash=[5, 5, 105], time=times, a=prices),
        rates,
    )
    each = build(define(Total(root(x**3 - cash * a, 0))))
    agree(each(cash=[1, 8, 27], a=[1, 8]), [6, 12])


INTEGRALS = {
    "off-centre peak": (Integral(phi((x - a) / b) / b, (x, 0, oo)), [(116, 3.81), (3e3, 1)], lambda a, b: 1),
    "peak on a background": (
        Integral(exp(-x / 100) + exp(-((x - a) ** 2) / b), (x, 0, oo)),
        [(77, 1e-4)],
        lambda a, b: 100 + math.sqrt(math.pi * b),
    ),
    "lognormal": (
        Integral(phi((log(x) - a) / b) / b, (x, 0, oo)),
        [(9, 0.02), (0, 2)],
        lambda a, b: math.exp(a + b * b / 2),
    ),
    "far tail": (Integral(b * phi(x), (x, a, oo)), [(30, 1), (-30, 1)], lambda a, b: special.ndtr(-a)),
    "whole line": (
        Integral(Phi(a + b * x) * phi(x), (x, -oo, oo)),
        [(1, 1), (-30, 2), (3, 500)],
        lambda a, b: special.ndtr(a / math.hypot(1, b)),
    ),
    "tilted": (
        Integral(exp(a * x) * phi(x / b) / b, (x, -oo, oo)),
        [(25, 1)],
        lambda a, b: math.exp(a * a / 2),
    ),
    "heavy tails": (
        Integral(b / (b**2 + (x - a) ** 2), (x, -oo, oo)),
        [(50, 0.1), (0, 1e9)],
        lambda a, b: math.pi,
    ),
    "boundary layer": (Integral(1 + a * exp(-a * x), (x, 0, b)), [(1e9, 5)], lambda a, b: 6),
    "singular end": (
        Integral(x**a, (x, 0, b)),
        [(-0.5, 1), (-0.8, 2), (0.3, 1)],
        lambda a, b: b ** (a + 1) / (a + 1),
    ),
    "reversed": (Integral(cos(x), (x, a, b)), [(40, 1), (1, 1)], lambda a, b: math.sin(b) - math.sin(a)),
    "kink": (Integral(Abs(x - a), (x, 0, b)), [(0.3, 1)], lambda a, b: 0.29),
    "hidden kink": (
        Integral(Max(x**2 + x - a**2 - a, 0), (x, 0, b)),
        [(0.50001, 1)],
        lambda a, b: 5 / 6 - a**3 / 3 - a * a / 2 - (a * a + a) * (1 - a),
    ),
    "hidden jump": (
        Integral(Piecewise((1, x**3 + x > a**3 + a), (0, True)), (x, 0, b)),
        [(0.5001, 1)],
        lambda a, b: 1 - a,
    ),
    "quantile": (
        Integral(b * Phi_inv(x), (x, 0, a)),
        [(0.01, 1)],
        lambda a, b: -math.exp(-(special.ndtri(a) ** 2) / 2) / math.sqrt(2 * math.pi),
    ),
    "nested": (
        Integral(exp(-b * y), (y, 0, x), (x, 0, a)),
        [(3, 2)],
        lambda a, b: a / b + math.expm1(-a * b) / b**2,
    ),
    "squared inner": (Integral(Integral(b * y, (y, 0, x)) ** 2, (x, 0, a)), [(3, 2)], lambda a, b: a**5 / 5),
    "of a root": (Integral(root(y**3 - b * x, 0, unknown=y), (x, 0, a)), [(8, 1)], lambda a, b: 12),
}


@pytest.mark.parametrize("case", INTEGRALS)
def test_integrals(define, floats_only, case):
    expr, points, expected = INTEGRALS[case]
    first, second = zip(*points, strict=True)
    agree(numpy_function(define(expr))(a=first, b=second), [expected(*point) for point in points])


def test_many_integrals_and_their_derivative(build, define, floats_only):
    values = np.linspace(0.1, 30, 500)
    gaussian = Integral(exp(-a * x**2), (x, -oo, oo)) / sqrt(pi)
    agree(build(define(gaussian.diff(a)))(a=values), -0.5 * values**-1.5)


def test_integrals_over_lists(build, define, floats_only):
    inside, outside = (
        Integral(Total(cash * exp(-time * x)), (x, 0, a)),
        Total(Integral(cash * exp(-time * x), (x, 0, a))),
    )
    expected = [-math.expm1(-end) - math.expm1(-2 * end) * 1.5 for end in (1, 2, 3)]
    agree(build(define(inside + outside))(cash=[1, 3], time=[1, 2], a=[1, 2, 3]), 2 * np.array(expected))


@pytest.mark.parametrize(
    "integral", [Integral(a / x, (x, 0, 1)), Integral(a / x, (x, 1, oo)), Integral(a / x, (x, -1, 1))]
)
def test_a_divergent_integral_has_no_value(define, integral):
    assert math.isnan(numpy_function(define(integral), on_error="nan")(a=1))
