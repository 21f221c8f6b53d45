from random import Random

import pytest
from sympy import Abs, Integral, Rational, S, atan, cos, erf, exp, log, oo, sin, sqrt, tanh

from derivations.proving.strategy import Strategy
from numeric.balls import EvaluationError, ball
from symbolic.algebra.normal_form import is_zero, simplified
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.domain import POSITIVE, REAL, UNIT
from symbolic.core.goal import Goal
from symbolic.core.logic import TRUE, Compare
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, Psi, phi

x, y, p, t, a = map(real_symbol, "xypta")

IDENTITIES = [
    "exp(x/2 + y)^2 == exp(x - 1)*exp(2*y + 1)",
    "exp(x/2) - exp(x/3) == exp(x/3)*(exp(x/6) - 1)",
    "(x*y)^a == x^a*y^a | x y: +",
    "((x^a)^(1/a) + 1)^b == (x + 1)^(b - 1)*(1 + x) | x a: +",
    "log(x*y) - log(x/y) == log(y^2) | x y: (-oo, 0)",
    "log(12*x) == log(3*x) + 2*log(2) | x: +",
    "log(1 + exp(x)) - log(1 + exp(-x)) == x",
    "log(phi(x)) == -x^2/2 - log(2*pi)/2",
    "sqrt(1 - r^2) == sqrt(1 - r)*sqrt(1 + r) | r: [-1, 1]",
    "sqrt(r/(1 - r))*sqrt(2 - 2*r) == sqrt(2)*sqrt(r) | r: unit",
    "sqrt(x^2 + 2*x + 1) == abs(x + 1)",
    "(1 + x^2)^(1/2)*(1 + x^2)^(1/3) == (1 + 2*x^2 + x^4)^(5/12)",
    "Phi(x - y) + Phi(y - x) == 1",
    "erf(x/sqrt(2)) + 1 == 2*Phi(x)",
    "Psi(x)*exp(-x^2/2) == sqrt(2*pi)*Phi(x)",
    "phi(x - a) == phi(x)*exp(a*x - a^2/2)",
    "Phi_inv(1 - p) == -Phi_inv(p) | p: unit",
    "Phi(-Phi_inv(p)) == 1 - p | p: unit",
    "Phi2(x, y, r) + Phi2(-y, x, -r) == Phi(x) | r: (-1, 1)",
    "Phi2(-x, -y, r) == 1 - Phi(x) - Phi(y) + Phi2(x, y, r) | r: (-1, 1)",
    "cosh(x)^2 - sinh(x)^2 == 1",
    "tanh(2*x) == 2*tanh(x)/(1 + tanh(x)^2)",
    "cos(x + y)*cos(x - y) == cos(x)^2 - sin(y)^2",
    "sin(x) == 2*sin(x/2)*cos(x/2)",
    "max(x, y) + min(x, y) == x + y",
    "exp(x) == exp(2*y) | | x == 2*y",
    "a*y == b | x: + | a*x == 1; y == b*x",
]

NEAR_IDENTITIES = [
    "sqrt(x^2 + 2*x + 1) == x + 1",
    "sqrt(x^2*y) == x*sqrt(y) | y: +",
    "(x^2)^a == (x^2 + 0)^(a - 1/2)*x | x: (-oo, 0)",
    "log(x^2) == 2*log(abs(x) + 10^(-40)) | x: +",
    "sqrt(x*y)^3 == x*y*sqrt(abs(x))*sqrt(abs(y))*sign(x) | x y: (-oo, 0)",
    "Phi2(x, y, r) + Phi2(-y, x, r) == Phi(x) | r: (-1, 1)",
    "x^a == 0 | x: [0, 1]; a: +",
    "x^a/(x^a + 1) == 0 | a: 0+ | x == 0",
    "y == 1 | | x*y == x",
    "sin(x/2) == sqrt((1 - cos(x))/2)",
    "atan(x) + atan(1/x) == pi/2 | | x != 0",
]


@pytest.mark.parametrize("text", IDENTITIES)
def test_identity(text, goal_of):
    goal = goal_of(text)
    assert is_zero(goal.claim.difference, goal, Strategy())
    assert not is_zero(goal.claim.difference + Rational(1, 10**30), goal, Strategy())


@pytest.mark.parametrize("text", NEAR_IDENTITIES)
def test_near_identity(text, goal_of):
    goal = goal_of(text)
    assert not is_zero(goal.claim.difference, goal, Strategy())


def vanishes(expr, *hypotheses):
    return is_zero(expr, Goal(TRUE, {a: POSITIVE}, hypotheses), Strategy())


def test_a_root_solves_its_own_equation_only():
    root = Root.define("k", t * exp(t) - a, t, 0, oo)
    assert vanishes(root * exp(root) - a)
    assert vanishes(root.diff(a) - root / (a * (1 + root)))
    assert not vanishes(root(2 * a) * exp(root(2 * a)) - a)


def test_unspecified_functions_are_equal_at_equal_arguments():
    f = Unspecified.declare("f", {x: REAL})
    assert vanishes(f((x + 1) ** 2) - f(x**2 + 2 * x + 1))
    assert vanishes(f(x) - f(y), Compare(x, "==", y))
    assert not vanishes(f(x) - f(y))
    assert not vanishes(f(x) - f.diff(x))


def test_integrals_are_compared_up_to_the_name_of_their_variable():
    assert vanishes(Integral(phi(t) * t**a, (t, 1, a + 1)) - Integral(phi(y) * y**a, (y, 1, (a**2 + a) / a)))
    assert not vanishes(Integral(phi(t), (t, a, oo)) - Integral(phi(t), (t, -oo, a)))
    assert not vanishes(Integral(t * y, (t, 0, 1)) - Integral(y * y, (y, 0, 1)))


def test_limits_are_not_cancelled_since_they_may_be_infinite():
    assert not vanishes(Limit(1 / t**2, t, 0) - Limit(1 / y**2, y, 0))


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice([x, y, p, a, x, 1 - p, S(2), S.Half, x - y])
    left, right = random_expression(rng, depth - 1), random_expression(rng, rng.randrange(depth))
    function = rng.choice([exp, log, log, sqrt, sqrt, Abs, Phi, phi, Psi, erf, sin, cos, atan, tanh])
    power = rng.choice([2, 3, -1, Rational(1, 3), Rational(-3, 2), a, 1 - p])
    return rng.choice(
        [
            left + right,
            left - right,
            left * right,
            left / right,
            left**power,
            function(left),
            function(left * right),
        ]
    )


def test_simplifying_keeps_the_value():
    rng, compared = Random(3), 0
    goal = Goal(TRUE, {a: POSITIVE, p: UNIT})
    for _ in range(150):
        expr = random_expression(rng, 3)
        if expr.has(S.ComplexInfinity, S.NaN, S.ImaginaryUnit) or not expr.free_symbols:
            continue
        plain = simplified(expr, goal, Strategy())
        for _ in range(4):
            point = {s: Rational(rng.randint(-20, 20), 7) for s in (x, y)}
            point |= {a: Rational(rng.randint(1, 20), 7), p: Rational(rng.randint(1, 6), 7)}
            try:
                value = ball(expr, point, 200)
                compared += value.overlaps(ball(plain, point, 200)) or pytest.fail(f"{expr} at {point}")
            except EvaluationError:
                continue
    assert compared > 300
