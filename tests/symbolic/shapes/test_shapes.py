"""Each route proves a true claim, and does not prove its nearest false neighbour."""

import pytest
from sympy import (
    Abs,
    Integral,
    Max,
    Min,
    Piecewise,
    Rational,
    S,
    atan,
    cos,
    exp,
    log,
    oo,
    sign,
    sin,
    sqrt,
    tanh,
)

from derivations.proving.strategy import Strategy
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget, patience
from symbolic.core.domain import POSITIVE, REAL, UNIT, between
from symbolic.core.goal import Goal
from symbolic.core.logic import AnyOf, Compare, ForAll, HasValue, implies
from symbolic.core.shapes import Limit, Monotone, RootCount
from symbolic.core.special import Phi, Phi_inv, Psi, phi
from symbolic.shapes import prove_shapes

x, y, z, a, b, p, q, t = map(real_symbol, "xyzabpqt")
DOMAINS = {a: POSITIVE, b: POSITIVE, p: UNIT, q: UNIT}
TINY = Rational(1, 10**30)

f = Unspecified.declare("f", {z: POSITIVE})
g = Unspecified.declare("g", {z: REAL})
lambert = Root.define("lambert", z * exp(z) - a, z, 0, oo)
inverse = Root.define("inverse", z + exp(z) - y, z, -oo, oo)
peak = Root.define("peak", a / z - 1 - z, z, 0, oo)


def rises(body, low=-oo, high=oo, op="<"):
    return Monotone(body, x, low, high, op)


def roots(body, count, low=-oo, high=oo):
    return RootCount(body, x, low, high, *(count if isinstance(count, tuple) else (count, count)))


def positive_reals(formula):
    return ForAll(implies(between(z, S.Zero, oo), formula), z)


def given(claim, *hypotheses):
    return Goal(claim, DOMAINS).assuming(*hypotheses)


def proof(claim, seconds):
    with budget(seconds):
        return prove_shapes(claim if isinstance(claim, Goal) else given(claim), Strategy())


CONCAVE = positive_reals(Compare(f.diff(z, 2), "<", 0))
INADA = Compare(Limit(f.diff(z), z, 0, "+"), "==", oo), Compare(Limit(f.diff(z), z, oo), "==", 0)
MARGINAL = f.diff(z)(x)
FALLING = Monotone(f, z, 0, oo, ">")
TWO_ROOTS = RootCount(g, z, 0, oo, 2, 2)

PAIRS = {
    "slope": (rises(log(x) - a / x, 0), rises(log(x) + a / x, 0)),
    "pole": (rises(-1 / x, 0, 1), rises(-1 / x, -1, 1)),
    "isolated zero": (rises(x**3), rises(x**3 - TINY * x)),
    "periodic zeros": (rises(x + sin(x)), rises(x + (1 + TINY) * sin(x))),
    "flat for one parameter": (rises(y**2 * x, op="<="), rises(y**2 * x)),
    "ends with parameters": (rises((x - a) ** 2, a), rises((x - a) ** 2, b)),
    "variable in the hypotheses": (
        given(rises(x**2, 0), Compare(x, "<", 0)),
        given(rises(x**2), Compare(x, ">", 0)),
    ),
    "empty interval": (rises(-x, 1 + a, 1), rises(-x, a, 1)),
    "kink": (rises(x * Abs(x)), rises(x**2 * Abs(x))),
    "flat branch": (rises(Max(x - a, 0), op="<="), rises(Max(x - a, 0))),
    "unknown kinks": (rises(2 * x + Abs(sin(x))), rises(x / 2 + Abs(sin(x)))),
    "composition": (rises(sqrt(Min(x, a * x**2)), 0), rises(sqrt(Min(x, a)), 0)),
    "jump": (
        rises(Piecewise((x, x < y), (x + a, True))),
        rises(Piecewise((x, x < y), (x - TINY, True))),
    ),
    "value at the jump": (
        rises(x + sign(x)),
        rises(Piecewise((x, x < 0), (-1, x <= 0), (x, True))),
    ),
    "stated, composed": (given(rises(f(1 / x), 0), FALLING), given(rises(f(2 * x), 0), FALLING)),
    "stated, through the slope": (
        given(
            rises(Integral(f, (z, 1, x)) - x * f(x), 0),
            FALLING,
            positive_reals(HasValue(Integral(f, (z, 1, x))).at({x: z})),
        ),
        given(rises(Integral(f, (z, 1, x)) - x * f(x), 0), Monotone(f, z, 0, oo, ">=")),
    ),
    "stated on too little": (
        given(rises(f(x), 0, 1, ">"), Monotone(f, z, 0, 1, ">")),
        given(rises(f(x), 0, 2, ">"), Monotone(f, z, 0, 1, ">")),
    ),
    "not monotone": (~rises(x * exp(-a * x), 0, op="<="), ~rises(x * exp(a * x), 0, op="<=")),
    "not strictly": (~rises(Max(x, 0)), ~rises(Max(x, 0), op="<=")),
    "not across a jump": (~rises(x - sign(x), op="<="), ~rises(x + sign(x), op="<=")),
    "limits": (roots(x * exp(x) - a, 1, 0), roots(x * exp(x) - y, 1, 0)),
    "root at an open end": (roots(exp(x) - 1, 0, 0, 1), roots(exp(x) - 1, 1, 0, 1)),
    "limit not reached": (roots(Phi(x) - p, 1), roots(Phi(x) - Min(a, 1), 1)),
    "sign change at a pole": (roots(1 / x - 2, 1, 0, 1), roots(1 / x, (1, oo), -1, 1)),
    "sign change at a jump": (roots(x + sign(x), 1), roots(x + sign(x) - S.Half, (1, oo))),
    "inner sign change": (roots(cos(x) - p * x**2, (2, oo)), roots(cos(x) - 2 - p * x**2, (2, oo))),
    "many sign changes": (roots(sin(x), (3, oo), 0, 10), roots(sin(x), (4, oo), 0, 10)),
    "slope at every root": (roots(x**p - a * x, 1, 0), roots(x**p - y * x, 1, 0)),
    "convex": (roots(exp(x) - x - 1 - a, 2), roots(exp(x) - x - a, 2)),
    "tangency": (roots(exp(x) - x - 1, 1), roots(exp(x) - x - 1 - TINY, 1)),
    "rolle": (roots(exp(x) - y * x**2 - t * x, (0, 3)), roots(exp(x) - y * x**2 - t * x, (0, 2))),
    "rescaled": (roots((x - y) * Psi(x) + p, 1), roots((x - y) * Psi(x) + a, 1)),
    "simple root": (roots(tanh((1 + a) * x) - x, 3), roots(tanh(a * x) - x, 3)),
    "narrow interval": (
        roots(x - 1, 1, 1 - exp(-100), 1 + exp(-100)),
        roots(x - 1, (2, oo), 1 - exp(-100), 1 + exp(-100)),
    ),
    "stated one to one": (
        given(roots(f(x), 1, 0), FALLING, RootCount(f, z, 0, oo, 1, oo)),
        given(roots(f(x), 1, 0), Monotone(f, z, 0, oo, ">="), RootCount(f, z, 0, oo, 1, oo)),
    ),
    "sturm": (roots((x**2 - 2) ** 2 * (x - 1), 2, 0), roots((x**2 - 2) ** 2 * (x - 1), 2, 1)),
    "cubic": (roots(x**3 - 3 * x + p, 3), roots(x**3 - 3 * x + 2 * p + TINY, 3)),
    "zero polynomial": (roots(a * x + y, (0, 1)), roots(t * x + y, (0, 1))),
    "shared root": (roots((x - a) * (exp(x) - 1), 2), roots((x - y) * (exp(x) - 1), 2)),
    "kinked count": (roots(Abs(x - y) - a, 2), roots(Abs(x - y) - t**2, 2)),
    "unspecified": (
        given(roots(MARGINAL - a, 1, 0), CONCAVE, *INADA),
        given(roots(MARGINAL - a, 1, 0), CONCAVE, INADA[0]),
    ),
    "carried over": (
        given(roots(exp(x) * g(a * x + y), 2, -y / a), TWO_ROOTS),
        given(roots(x * g(a * x + y), 2, -y / a), TWO_ROOTS),
    ),
    "carried into a part": (given(roots(g(x), (0, 2), 1), TWO_ROOTS), given(roots(g(x), 2, 1), TWO_ROOTS)),
    "not that many": (~roots(exp(x) - x - 2, 1), ~roots(exp(x) - x - 1, 1)),
    "zero throughout": (~roots(Max(x, 0), (0, 3)), ~roots(Abs(x), (0, 3))),
    "root exists": (HasValue(lambert), HasValue(lambert(y))),
    "root is not unique": (~HasValue(Root.define("r", z**2 - a, z, -oo, oo)), ~HasValue(lambert)),
    "root against a value": (Compare(lambert, "<", a), Compare(lambert, "<", a / 2)),
    "root is the value": (Compare(lambert(exp(1)), ">=", 1), Compare(lambert(exp(1)), ">", 1)),
    "two roots": (Compare(lambert(a + b), ">", lambert), Compare(lambert(b), ">", lambert)),
    "inverse of the function": (
        Compare(atan(inverse(t + exp(t))), "==", atan(t)),
        Compare(Root.define("r", z**2 - y, z, 0, oo)(t**2 + TINY), "==", t),
    ),
    "solution outside the bracket": (
        Compare(Root.define("r", z**2 - y, z, 0, oo)(a**2), "==", a),
        Compare(Root.define("r", z**2 - y, z, 0, oo)(a**2), "==", -a),
    ),
    "eliminated": (Compare(y - 2 * inverse, ">=", 1), Compare(y - 2 * inverse, ">", 1)),
    "maximiser": (
        Compare(a * log(b) - b - b**2 / 2, "<=", a * log(peak) - peak - peak**2 / 2),
        Compare(a * log(b) - b - b**2 / 2, "<", a * log(peak) - peak - peak**2 / 2),
    ),
    "root in a hypothesis": (
        given(Compare(t * exp(t), ">", a), Compare(t, ">", lambert)),
        given(Compare(t * exp(t), ">", a), Compare(t, ">=", lambert)),
    ),
    "tangent": (
        Compare(Psi(y), ">=", Psi(t) + (1 + t * Psi(t)) * (y - t)),
        Compare(Phi(y), ">=", Phi(t) + phi(t) * (y - t)),
    ),
    "alternative": (
        AnyOf(~roots(exp(x) - y, 1), Compare(y, ">", 0)),
        AnyOf(~roots(exp(x) - y, 1), Compare(y, ">", TINY)),
    ),
    "slope of either sign": (
        given(roots(exp(x) * (y * x - t), 1), Compare(y, "!=", 0)),
        given(roots(exp(x) * (y * x - t), 1), Compare(t, "!=", 0)),
    ),
    "equivalent equation": (
        given(roots(exp(g(x)) - 1, 2, 0), TWO_ROOTS),
        given(roots(exp(g(x)) - 2, 2, 0), TWO_ROOTS),
    ),
    "in the inverse's variable": (rises(x - inverse(x)), rises(x - 2 * inverse(x))),
    "falling inverse": (rises(Phi_inv(1 - x), 0, p, ">"), rises(phi(Phi_inv(1 - x)), 0, p, "<")),
    "counted in the inverse's variable": (
        roots(x - 2 * inverse(x) - 2, 2),
        roots(x - 2 * inverse(x) - 2, 2, 1),
    ),
    "stated slope": (
        given(Compare(f.diff(z)(a), "<=", 0), FALLING),
        given(Compare(f.diff(z)(a), "<", 0), FALLING),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_true_claim_is_proved(name):
    assert proof(PAIRS[name][0], 30) or patience(8)(proof)(PAIRS[name][0], 30)


@pytest.mark.parametrize("name", PAIRS)
def test_false_neighbour_is_not(name):
    assert not proof(PAIRS[name][1], 0.5)
