import pytest
from sympy import Rational, cos, exp, log, oo, sin

from derivations.proving.strategy import Strategy
from numeric.isolated_roots import prove_by_isolation
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.goal import Goal
from symbolic.core.logic import HasValue
from symbolic.core.shapes import RootCount
from symbolic.core.special import Phi_inv

x, a = real_symbol("x"), real_symbol("a")


def proved(claim):
    return prove_by_isolation(Goal(claim), Strategy()) is not None


@pytest.mark.parametrize(
    ("body", "low", "high", "count"),
    [
        (sin(x) - x / 10, -oo, oo, 7),
        (exp(x) - 3 * x**2, -oo, oo, 3),
        (log(x) - x / 3, 0, oo, 2),
        ((cos(x) - x) ** 2, -5, 5, 1),
        (exp(x) - 1 - x - Rational(1, 10**12), -1, 1, 2),
        (Phi_inv(x) ** 2 - exp(Phi_inv(x) / 4), 0, 1, 3),
    ],
)
def test_the_count_is_proved_and_its_neighbours_are_denied(body, low, high, count):
    exact = RootCount(body, x, low, high, count, count)
    assert proved(exact) and not proved(~exact)
    for other in (RootCount(body, x, low, high, 0, count - 1), RootCount(body, x, low, high, count + 1, oo)):
        assert proved(~other) and not proved(other)


def test_a_root_has_a_value_only_if_it_is_alone():
    assert proved(HasValue(Root.define("r", cos(x) - x, x, -oo, oo)))
    assert not proved(HasValue(Root.define("r", cos(x) - x**2, x, -oo, oo)))


def test_parameters_are_left_to_other_methods():
    assert not proved(RootCount(x - a, x, -oo, oo, 1, 1))
