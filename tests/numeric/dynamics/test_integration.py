import mpmath
import numpy as np
import pytest
from scipy.linalg import solve_continuous_are
from sympy import Matrix, cos, exp, sqrt, symbols

from numeric.dynamics.integration import BlowUp, solve_numerically
from symbolic.control.odes import ODEs, matrix_riccati
from symbolic.core.applied import Unspecified
from symbolic.core.domain import REAL
from symbolic.errors import DomainError, InputError

t, T, k = symbols("t T k", real=True)
f, g = (Unspecified.declare(name, {t: REAL}) for name in "fg")
varying = ODEs({f: g * f**2}, initial={f: k}, at=0)


def test_a_time_varying_coefficient_at_unordered_times():
    times = np.array([3, 0, 1.5])
    found = solve_numerically(varying, times, {g: cos(t), k: 0.5})
    assert found[f] == pytest.approx(1 / (2 - np.sin(times)), rel=1e-11)
    assert found.estimated_digits >= 9
    assert "estimated, not certified" in str(found)


def test_high_precision():
    found = solve_numerically(varying, "0.7", {"g": cos(t), "k": "1/3"}, digits=30)
    with mpmath.workdps(40):
        assert abs(found[f] - 1 / (3 - mpmath.sin(mpmath.mpf("0.7")))) < 1e-31
    assert "30 digits: estimated, not certified" in str(found)


def test_backward_from_a_horizon():
    odes = ODEs({f: f**2 - 1}, terminal={f: 0}, at=T)
    assert solve_numerically(odes, 1, {T: 3})[f] == pytest.approx(np.tanh(2), rel=1e-11)
    with pytest.raises(InputError, match="run backward"):
        solve_numerically(odes, 4, {T: 3})


def test_a_stiff_equation():
    odes = ODEs({f: 10**12 - f**2}, initial={f: 0}, at=0)
    assert solve_numerically(odes, 5)[f] == pytest.approx(1e6, rel=1e-10)


def test_a_matrix_equation_settles_at_the_algebraic_solution():
    A, B, Q = np.array([[0, 1, 0], [0, 0, 1], [1, -2, np.pi]]), np.array([[0], [0], [1]]), np.eye(3)
    P, odes = matrix_riccati(A, B, Q, 2, terminal=Matrix.zeros(3), horizon=40, time=t)
    assert solve_numerically(odes, 0)[P] == pytest.approx(solve_continuous_are(A, B, Q, [[2]]), rel=1e-8)
    assert solve_numerically(odes, [39, 40])[P].shape == (2, 3, 3)


@pytest.mark.parametrize("digits", [None, 20])
def test_a_blow_up_is_reported_with_its_time(digits):
    with pytest.raises(BlowUp, match=r"f\(t\) blows up at t = 3.42920") as error:
        solve_numerically(ODEs({f: -1 - f**2}, terminal={f: 0}, at=5), 0, digits=digits)
    assert error.value.time == pytest.approx(5 - np.pi / 2)


@pytest.mark.parametrize(("rate", "message"), [(100 * f, "overflows"), (-1 / sqrt(f), "no finite value")])
def test_growth_and_singular_rates_are_not_blow_ups(rate, message):
    with pytest.raises(DomainError, match=message) as error:
        solve_numerically(ODEs({f: rate}, initial={f: 1}, at=0), 10)
    assert not isinstance(error.value, BlowUp)


@pytest.mark.parametrize(
    ("values", "message"),
    [({k: 1}, "No value is given for g"), ({g: exp(t)}, "for k"), ({g: 1, k: float("nan")}, "finite")],
)
def test_missing_values(values, message):
    with pytest.raises(InputError, match=message):
        solve_numerically(varying, 1, values)
