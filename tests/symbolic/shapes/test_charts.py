"""Charts and counts against functions whose roots were chosen first."""

from itertools import pairwise
from random import Random

import pytest
from sympy import Mul, Poly, Rational, exp, expand, oo

from derivations.proving.strategy import Strategy
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import POSITIVE
from symbolic.core.goal import Goal
from symbolic.core.shapes import RootCount
from symbolic.shapes import charts, prove_shapes

x, a = real_symbol("x"), real_symbol("a")


def polynomial(random, most=4):
    return random.choice((-1, 1)) * Mul(*(x - random.randint(-3, 3) for _ in range(random.randint(1, most))))


def letter(value):
    return "+" if value > 0 else "-" if value < 0 else "0"


def chart_of(expr):
    poly = Poly(expr, x)
    edges = [-10, *sorted({root.evalf(50) for root in poly.real_roots()}), 10]
    return "0".join(letter(poly.eval((low + high) / Rational(2))) for low, high in pairwise(edges))


@pytest.mark.parametrize("seed", range(30))
def test_combined_charts_include_the_true_one(seed):
    random = Random(seed)
    first, second = polynomial(random), polynomial(random)
    assert chart_of(first * second) in set(charts.products(chart_of(first), chart_of(second), True))
    chart = chart_of(first)
    assert chart in set(charts.antiderivatives(chart_of(first.diff(x)), chart[0], chart[-1], lambda _: "-0+"))


def test_an_antiderivative_is_narrowed_by_its_limits_and_critical_values():
    assert set(charts.antiderivatives("-0+", "0", "+", lambda _: "-0+")) == {"-0+"}
    assert set(charts.antiderivatives("-0+", "+", "+", lambda _: "-0+")) == {"+", "+0+", "+0-0+"}
    assert set(charts.antiderivatives("-0+", "+", "+", lambda _: "0")) == {"+0+"}


@pytest.mark.parametrize("seed", range(15))
def test_only_the_true_count_is_proved(seed):
    random = Random(seed)
    shape, low = polynomial(random, 3), random.randint(-4, 1)
    count = len({root for root in Poly(shape, x).real_roots() if root > low})
    body = expand(shape.subs(x, x / a) * (exp(x) + a))

    def proved(count):
        with budget(5):
            return prove_shapes(
                Goal(RootCount(body, x, low * a, oo, count, count), {a: POSITIVE}), Strategy()
            )

    assert proved(count)
    assert not proved(count + 1)
    assert not count or not proved(count - 1)
