"""Monte Carlo of an SDE under a control law: Euler steps, vectorised over batches of paths."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Expr, Max, S

from numeric.dynamics.functions import (
    constant,
    function_of,
    read_values,
    whole,
    with_values,
)
from numeric.dynamics.integration import solve_numerically
from symbolic.control.inputs import Table, listing, number_or_formula, table_of
from symbolic.control.odes import ODEs
from symbolic.control.problems import ExpectedValue
from symbolic.core.binding import substitute
from symbolic.errors import DomainError, InputError

# Paths in memory at once. It fixes the random stream, so changing it changes every seeded result.
_BATCH = 8192


@dataclass(frozen=True, repr=False)
class Simulation:
    """The mean payoff. Its standard error leaves out the bias of the time step, which `steps` controls."""

    mean: float
    standard_error: float
    count: int
    times: np.ndarray
    paths: Table
    """For each state, the first few paths: a row for each, a column for each time."""

    def agrees_with(self, value: Any, standard_errors: float = 3) -> bool:
        return abs(self.mean - float(value)) <= standard_errors * self.standard_error

    def __repr__(self) -> str:
        size = f"{self.count} paths, {len(self.times) - 1} steps"
        return f"{self.mean:.6g} +- {self.standard_error:.2g} (one standard error; {size})"


def simulate(
    problem: ExpectedValue,
    values: Any,
    *,
    law: Any = None,
    odes: ODEs | None = None,
    until: Any = None,
    floors: Any = None,
    paths: int = 10_000,
    steps: int = 250,
    keep: int = 10,
    seed: int = 0,
) -> Simulation:
    """Estimate the problem's expected payoff under a feedback law, whose coefficients may solve `odes`.

    `values` has the parameters, the starting state and, unless it is 0, the starting time. An infinite
    horizon is cut at `until`. With `floors={r: 0}`, coefficients and payoffs see max(r, 0) in place of r.
    """
    if not isinstance(problem, ExpectedValue):
        raise InputError(
            "Simulate a ControlProblem, or an ExpectedValue such as ExpectedValue(sde, horizon=1)."
        )
    paths, steps = whole(paths, "paths", 2), whole(steps, "steps", 1)
    keep, seed = min(whole(keep, "keep", 0), paths, _BATCH), whole(seed, "seed", 0)
    loop = _closed_loop(problem, values, table_of(law or {}, "the law"), odes, until, floors or {}, steps)
    count, mean, squares, shown = 0, 0.0, 0.0, np.empty((len(problem.states), keep, steps + 1))
    generator = np.random.default_rng(seed)
    while count < paths:
        size = min(_BATCH, paths - count)
        with np.errstate(all="ignore"):
            payoffs = loop.run(size, generator, shown if count == 0 else shown[:, :0])
        # Pooling the batches' deviations, not their raw squares, keeps a small variance accurate.
        shift = payoffs.mean() - mean
        squares += size * payoffs.var() + shift**2 * count * size / (count + size)
        count += size
        mean += shift * size / count
    error = np.sqrt(squares / (count - 1) / count)
    return Simulation(
        float(mean), float(error), count, loop.times, Table(zip(problem.states, shown, strict=True))
    )


@dataclass
class _ClosedLoop:
    problem: ExpectedValue
    times: np.ndarray
    start: np.ndarray
    coefficients: np.ndarray
    """The solution of the ODEs: a row for each time."""
    rates: Callable[..., list]
    """Of time, coefficients, state and noise: the running payoff, the discount, and each state's step."""
    terminal: Callable[..., list]

    def run(self, size: int, generator: np.random.Generator, shown: np.ndarray) -> np.ndarray:
        step = self.times[1] - self.times[0]
        state = np.repeat(self.start[:, None], size, axis=1)
        total, weight = np.zeros(size), np.ones(size)
        before: Any = None
        for n, (time, coefficients) in enumerate(zip(self.times, self.coefficients, strict=True)):
            shown[:, :, n] = state[:, : shown.shape[1]]
            noise = generator.standard_normal((len(self.problem.sde.noises), size))
            running, discount, *moves = self.rates(time, *coefficients, *state, *noise)
            is_last = n == len(self.times) - 1
            if before is not None:
                # The trapezium rule; but a law may be singular at the horizon itself.
                if is_last and not np.isfinite(running + discount).all():
                    running, discount = before
                later = weight * np.exp(-(before[1] + discount) * step / 2)
                total += (weight * before[0] + later * running) * step / 2
                weight = later
            before = running, discount
            if not is_last:
                state = np.array([x + move for x, move in zip(state, moves, strict=True)])
            self._require_finite(state.sum(axis=0) + total, time)
        total += weight * self.terminal(self.times[-1], *self.coefficients[-1], *state)[0]
        self._require_finite(total, self.times[-1])
        return total

    def _require_finite(self, numbers: np.ndarray, time: float) -> None:
        if not np.isfinite(numbers).all():
            raise DomainError(
                f"A path has no finite value near {self.problem.time} = {time:.4g}. If a step can take "
                f"a state out of its range, use more steps or floors={{{self.problem.states[0]}: 0}}."
            )


def _closed_loop(
    problem: ExpectedValue, values: Any, law: Table, odes: ODEs | None, until: Any, floors: Any, steps: int
) -> _ClosedLoop:
    sde = problem.sde
    if missing := [control for control in problem.controls if control not in law]:
        raise InputError(f"The law must give {listing(missing)}, as in law=solution.law.")
    payoffs = [problem.running, problem.discount, problem.terminal]
    used = (*sde.differentials.values(), *sde.correlation, *payoffs, *law.values(), problem.horizon)
    table = read_values(values, (*used, *sde.states, sde.time))
    times = np.linspace(*_span(problem, table, until), steps + 1)
    start = np.array([float(constant(x, table, f"The starting value of {x}")) for x in sde.states])
    unknowns = odes.unknowns if odes else ()
    coefficients = np.empty((steps + 1, 0))
    if odes:
        coefficients = np.column_stack(list(solve_numerically(odes, times, values).values.values()))
    variables = (sde.time, *unknowns, *sde.states)
    floored = {x: Max(x, low) for x, low in read_values(floors, sde.states).items()}
    if strangers := [x for x in floored if x not in sde.states]:
        raise InputError(f"Only a state can have a floor, not {listing(strangers)}.")

    def ready(expr: Expr) -> Expr:
        return with_values(substitute(substitute(expr, law), floored), table, (*variables, *sde.noises))

    step = float(times[1] - times[0])
    shocks = sde.volatilities.applyfunc(ready) * _root_of_correlation(problem, table) * step**0.5
    moves = [
        ready(drift) * step + sum(load * noise for load, noise in zip(shocks[n, :], sde.noises, strict=True))
        for n, drift in enumerate(sde.drifts)
    ]
    running, discount, terminal = map(ready, payoffs)
    rates = function_of((*variables, *sde.noises), [running, discount, *moves], "numpy")
    return _ClosedLoop(
        problem, times, start, coefficients, rates, function_of(variables, [terminal], "numpy")
    )


def _span(problem: ExpectedValue, table: Mapping[Expr, Expr], until: Any) -> tuple[float, float]:
    if (until is None) == (problem.horizon is S.Infinity):
        raise InputError("Give until= when the horizon is infinite, and only then: the time to stop at.")
    first = float(constant(table.get(problem.time, S.Zero), table, "The starting time"))
    last = float(
        constant(problem.horizon if until is None else number_or_formula(until), table, "The horizon")
    )
    if not first < last:
        raise InputError(f"The starting time {first:g} must come before the horizon {last:g}.")
    return first, last


def _root_of_correlation(problem: ExpectedValue, table: Mapping[Expr, Expr]) -> Any:
    """The symmetric square root, which also exists when a correlation is 1."""
    correlation = problem.sde.correlation
    if correlation.is_diagonal():
        return correlation
    if correlation.has(problem.time, *problem.states):
        raise InputError(
            "Only constant correlations can be simulated. Write the others with independent noises."
        )
    numbers = np.array(correlation.applyfunc(lambda rho: constant(rho, table, "A correlation")), dtype=float)
    spectrum, axes = np.linalg.eigh(numbers)
    if spectrum.min() < -1e-12:
        raise InputError(
            "No Brownian motions have these correlations: their matrix has a negative eigenvalue."
        )
    return type(correlation)(axes * np.sqrt(spectrum.clip(0)) @ axes.T)
