import tracemalloc

import numpy as np
import pytest
from sympy import sqrt, symbols

from numeric.dynamics.simulation import simulate
from symbolic.control.ito import SDE, brownian, dt
from symbolic.control.problems import ControlProblem, ExpectedValue
from symbolic.core.applied import Unspecified
from symbolic.core.domain import REAL
from symbolic.errors import DomainError, InputError

t, x, y, u, rho = symbols("t x y u rho", real=True)
f, g = (Unspecified.declare(name, {t: REAL}) for name in "fg")
dW, dZ = brownian("dW dZ")
endpoint = ExpectedValue(SDE({x: dW}, t), terminal=x, horizon=4)


def test_the_standard_error_is_pooled_over_batches():
    found = simulate(endpoint, {x: 1e9}, paths=20_000, steps=2)
    assert found.standard_error == pytest.approx(2 / np.sqrt(20_000), rel=0.02)
    assert found.agrees_with(1e9)


def test_a_seed_fixes_the_result():
    first, again, other = (simulate(endpoint, {"x": 0}, paths=50, steps=3, seed=seed) for seed in (1, 1, 2))
    assert first.mean == again.mean != other.mean
    assert first.paths[x].shape == (10, 4)


@pytest.mark.parametrize("correlation", [-0.6, 1])
def test_correlated_noise(correlation):
    product = ExpectedValue(SDE({x: dW, y: dZ}, t, {(dW, dZ): rho}), terminal=x * y, horizon=2)
    found = simulate(product, {x: 0, y: 0, rho: correlation}, steps=2)
    assert found.agrees_with(2 * correlation)
    assert not found.agrees_with(0)


def test_discounting_runs_from_the_starting_time():
    annuity = ExpectedValue(SDE({x: 0 * dt}, t), running=1, discount=x)
    assert simulate(annuity, {x: 0.1, t: 2}, until=7, paths=2).mean == pytest.approx(10 * (1 - np.exp(-0.5)))


def test_a_closed_loop_whose_gain_solves_an_ode():
    problem = ControlProblem(SDE({x: u * dt + dW}, t), u, minimize=x**2 + u**2, horizon=1)
    solution = problem.match(f * x**2 + g, [f, g])
    best = np.tanh(1) + np.log(np.cosh(1))
    assert simulate(problem, {x: 1}, law=solution.law, odes=solution.odes, steps=100).agrees_with(best)
    assert simulate(problem, {x: 1}, law={u: 0}, steps=100).mean > best + 0.2


def test_a_state_that_leaves_its_range_needs_a_floor():
    problem = ExpectedValue(SDE({x: (1 - x) * dt + 2 * sqrt(x) * dW}, t), running=x, horizon=1)
    with pytest.raises(DomainError, match="floors"):
        simulate(problem, {x: 1}, paths=500)
    assert simulate(problem, {x: 1}, paths=2000, floors={x: 0}).agrees_with(1)


def test_memory_does_not_grow_with_the_paths():
    simulate(endpoint, {x: 0}, paths=2, steps=1)
    tracemalloc.start()
    simulate(endpoint, {x: 0}, paths=1_000_000, steps=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3_000_000


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ({}, {}, "No value is given for x"),
        ({x: 0}, {"paths": 1}, "paths"),
        ({x: 0}, {"steps": 2.5}, "steps"),
        ({x: 0}, {"until": 1}, "infinite"),
        ({x: 0, t: 5}, {}, "before the horizon"),
    ],
)
def test_bad_input(values, options, message):
    with pytest.raises(InputError, match=message):
        simulate(endpoint, values, **options)
