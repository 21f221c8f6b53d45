"""On random expressions, every arithmetic encloses what mpmath computes."""

import os
import random

import mpmath
import pytest
import sympy
from flint import acb, arb
from sympy import Rational, S

from numeric.balls import ball, bounds, with_precision
from numeric.balls.arithmetic.base import attempt
from numeric.balls.arithmetic.germs import Germs
from numeric.balls.arithmetic.ranges import Ranges
from numeric.balls.arithmetic.smooth import Holomorphic
from numeric.balls.evaluation import POINTS, SERIES
from symbolic.core.binding import real_symbol
from symbolic.core.domain import Domain
from symbolic.core.special import Phi, Phi_inv, Psi, phi

x = real_symbol("x")
ROUNDS = int(os.environ.get("PROPERTY_ROUNDS", "40"))
REFERENCE = {
    "Phi": mpmath.ncdf,
    "phi": mpmath.npdf,
    "Psi": lambda z: mpmath.ncdf(z) / mpmath.npdf(z),
    "Phi_inv": lambda z: mpmath.sqrt(2) * mpmath.erfinv(2 * z - 1),
}
UNARY = [
    *(sympy.sin, sympy.cos, sympy.atan, sympy.tanh, sympy.erf, Phi, phi),
    lambda e: sympy.Abs(e, evaluate=False),
    lambda e: sympy.exp(-e / 3),
    lambda e: sympy.log(1 + e**2),
    lambda e: sympy.sqrt(2 + sympy.sin(e)),
    lambda e: (1 + e**2) ** Rational(-2, 3),
    lambda e: Psi(-(e**2)),
    lambda e: Phi_inv(S.Half + sympy.atan(e) / 4),
    lambda e: e**3,
]
BINARY = [sympy.Add, sympy.Mul, sympy.Max, lambda e, f: e - f, lambda e, f: e / (1 + f**2)]


def expression(rng, depth=3):
    if depth == 0:
        return Rational(rng.choice([-3, -1, 1, 2]), rng.randint(1, 3)) * x + rng.choice([0, 0, 1, -S.Half])
    if rng.random() < 0.55:
        return rng.choice(UNARY)(expression(rng, depth - 1))
    return rng.choice(BINARY)(expression(rng, depth - 1), expression(rng, rng.randrange(depth)))


def cases(seed):
    rng = random.Random(seed)
    for _ in range(ROUNDS):
        expr = expression(rng)
        yield rng, expr, sympy.lambdify(x, expr, [REFERENCE, "mpmath"])


def loosely(number):
    """mpmath's value, with room for its own rounding."""
    middle = arb(mpmath.nstr(mpmath.mpf(number), 70))
    return middle + arb(0, (abs(middle) + 1) * arb(10) ** -50)


def number(rational):
    return mpmath.mpf(rational.p) / rational.q


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(80):
        yield


def test_points_and_boxes():
    for rng, expr, reference in cases(1):
        low = Rational(rng.randint(-30, 30), 10)
        width = Rational(rng.choice([1, 30, 300]), 100)
        least, most = bounds(expr, {x: Domain(low, low + width)})
        for at in (low, low + width / 3, low + width):
            expected = with_precision(240, loosely, reference(number(at)))
            assert ball(expr, {x: at}, 128).overlaps(expected), expr
            assert least.is_infinite or not ball(least, {}, 240) > expected, expr
            assert most.is_infinite or not ball(most, {}, 240) < expected, expr


def test_taylor_coefficients_and_continuations():
    def check(rng, expr, reference):
        at = rng.randint(-16, 16) / 8 + 1 / 64
        around = arb(at + 1 / 256, 1 / 128)
        found = attempt(SERIES.coefficients, expr, {x: around}, x, 4)
        continued = attempt(Holomorphic(POINTS).value, expr, {x: acb(around, arb(0, 1 / 128))})
        expected = [loosely(term) for term in mpmath.taylor(reference, at, 3)]
        assert found is None or all(map(arb.overlaps, found, expected)), expr
        assert continued is None or continued.real.overlaps(expected[0]), expr
        return found is not None

    assert sum(with_precision(128, check, *case) for case in cases(2)) > 0.8 * ROUNDS


def test_expansions_hold_from_their_start_on():
    def check(rng, expr, reference):
        origin, exponent = rng.choice([(S.Zero, 1), (S.Zero, -1), (S.Half, -1)])
        side, start = rng.choice([-1, 1]), rng.choice([4, 16])
        germs = Germs(Ranges(POINTS), {}, arb(start), rng.choice([2, 4]))
        germ = attempt(germs.value, expr, {x: germs.variable(origin, side, exponent)})
        if germ is None:
            return False
        for u in (start, 3 * start):
            terms = (size.ball * scale_at(scale, arb(u)) for scale, size in germs.loosened(germ))
            expected = loosely(reference(number(origin + side * S(u) ** exponent)))
            total = sum(terms, arb(0))
            assert not total.is_finite() or total.overlaps(expected), (expr, origin, side, exponent, u)
        return True

    assert sum(with_precision(200, check, *case) for case in cases(3)) > 0.6 * ROUNDS


def scale_at(scale, u):
    if isinstance(scale, int):
        return scale_at(scale - 1, u).log() if scale else u
    return sum((POINTS.value(weight, {}) * scale_at(base, u) for base, weight in scale), arb(0)).exp()
