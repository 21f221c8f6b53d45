"""Numerical solutions of ODEs, in float64 or at high precision, with estimated digits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
from scipy.integrate import DOP853, Radau
from sympy import Expr, MatrixBase

from numeric.dynamics.functions import (
    constant,
    function_of,
    read_values,
    whole,
    with_values,
)
from symbolic.control.inputs import Table, entries, number_or_formula, require_smooth
from symbolic.control.odes import ODEs
from symbolic.errors import DomainError, InputError, PrecisionError

# An explicit method that needs this many steps has met a stiff system, and hands over to an implicit one.
_METHODS = ((DOP853, 4_000), (Radau, 100_000))
_FLOAT_DIGITS = 13
_GUARD_DIGITS = (3, 10)


class BlowUp(DomainError):
    """The solution becomes infinite at `time`, an estimate, before the time that was asked for."""

    def __init__(self, unknown: str, clock: str, time: float):
        super().__init__(unknown, clock, time)
        self.time = time

    def __str__(self) -> str:
        unknown, clock, time = self.args
        return f"{unknown} blows up at {clock} = {time:.8g} (estimated). Ask only for times short of that."


@dataclass(frozen=True, repr=False)
class Trajectory:
    """`trajectory[q]` has q at each time; `trajectory[P]`, for a matrix of unknowns, a matrix for each."""

    times: Any
    values: Table
    estimated_digits: int
    """How far two runs at different tolerances agree, relative to each unknown's size. Not certified."""

    def __getitem__(self, unknown: Any) -> Any:
        if isinstance(unknown, MatrixBase):
            stacked = np.stack([np.asarray(self.values[entry]) for entry in unknown], axis=-1)
            return stacked.reshape(*stacked.shape[:-1], *unknown.shape)
        return self.values[unknown]

    def __repr__(self) -> str:
        def shown(value: Any) -> str:
            return mpmath.nstr(mpmath.mpmathify(value), max(self.estimated_digits, 1))

        def summary(column: Any) -> str:
            texts = [shown(value) for value in np.ravel(column)]
            return ", ".join(texts if len(texts) <= 4 else (*texts[:2], "...", texts[-1]))

        lines = [f"{y}: {summary(column)}" for y, column in self.values.items()]
        return "\n".join((*lines, f"About {self.estimated_digits} digits: estimated, not certified."))


def solve_numerically(odes: ODEs, times: Any, values: Any = None, *, digits: int | None = None) -> Trajectory:
    """The unknowns at one time or at several: floats, or mpmath numbers when `digits` is given.

    `values` has a number for each parameter, and a formula in time for each other function.
    """
    if not isinstance(odes, ODEs):
        raise InputError(f"Expected ODEs, such as the .odes of a matched ansatz, but got {odes!r}.")
    table = read_values(values or {}, (*odes.rates.values(), *odes.values.values(), odes.at))
    variables = (odes.time, *odes.unknowns)
    rates = [with_values(rate, table, variables) for rate in odes.rates.values()]
    first = [constant(odes.values[y], table, f"The given value of {y}") for y in odes.unknowns]
    start = constant(odes.at, table, "The time of the given values")
    asked = entries(
        times.tolist()
        if isinstance(times, np.ndarray)
        else list(times)
        if isinstance(times, range)
        else times
    )
    moments = [constant(number_or_formula(time), table, "A time") for time in asked]
    elapsed = [odes.direction * (moment - start) for moment in moments]
    if not elapsed or min(map(float, elapsed)) < -1e-14 * abs(float(start)):
        way = "forward" if odes.direction > 0 else "backward"
        raise InputError(f"These equations run {way} from {odes.time} = {start}. Ask for times on that side.")
    system = _System(odes, rates, first, start)
    rows, estimated = system.in_floats(np.maximum(np.array(elapsed, dtype=float), 0))
    if digits is not None:
        rows, estimated = system.to_digits(elapsed, whole(digits, "digits", 1)), digits
    single = not isinstance(times, list | tuple | range | np.ndarray)
    columns = (column[0] if single else column for column in rows.T)
    when = np.array(moments, dtype=float)
    return Trajectory(when[0] if single else when, Table(zip(odes.unknowns, columns, strict=True)), estimated)


@dataclass
class _System:
    """The equations with numbers in them. Both solvers step forward in the time elapsed."""

    odes: ODEs
    rates: list[Expr]
    first: list[Expr]
    start: Expr

    def _slope(self, library: str, start: Any) -> Callable[[Any, Sequence], list]:
        direction = self.odes.direction
        rates = function_of(
            (self.odes.time, *self.odes.unknowns), [direction * r for r in self.rates], library
        )
        return lambda tau, y: rates(start + direction * tau, *y)

    def in_floats(self, elapsed: np.ndarray) -> tuple[np.ndarray, int]:
        slope = self._slope("numpy", np.float64(self.start))
        with np.errstate(all="ignore"):
            rough = self._run(slope, elapsed, 1e-11, 1e-14)
            sizes = np.abs(np.vstack([rough, np.array(self.first, dtype=float)])).max(axis=0)
            scales = np.maximum(sizes, 1e-3 * sizes.max() or 1.0)
            fine = self._run(slope, elapsed, 1e-13, 1e-14 * np.minimum(scales, 1.0))
        gap = (np.abs(fine - rough) / np.maximum(sizes, 1e-9 * scales)).max()
        return fine, int(np.clip(-np.log10(max(gap, 1e-300)), 0, _FLOAT_DIGITS - 1))

    def _run(self, slope: Callable, elapsed: np.ndarray, rtol: float, atol: Any) -> np.ndarray:
        tau, y = 0.0, np.array(self.first, dtype=float)
        rows = np.tile(y, (len(elapsed), 1))
        if not np.isfinite(slope(tau, y)).all():
            raise self._failure(slope, tau, y)
        for method, steps in _METHODS:
            solver = method(slope, tau, y, elapsed.max(), rtol=rtol, atol=atol)
            for _ in range(steps):
                if solver.t == elapsed.max():
                    return rows
                solver.step()
                if solver.status == "failed" or not np.abs(solver.y).max() < 1e290:
                    raise self._failure(slope, solver.t, solver.y)
                if (passed := (elapsed > tau) & (elapsed <= solver.t)).any():
                    rows[passed] = solver.dense_output()(elapsed[passed]).T
                tau, y = solver.t, solver.y
        raise PrecisionError(f"The solver ran out of steps at {self._clock(tau)}. Ask for a shorter span.")

    def _time(self, tau: float) -> float:
        return float(self.start) + self.odes.direction * tau

    def _clock(self, tau: float) -> str:
        return f"{self.odes.time} = {self._time(tau):.8g}"

    def _failure(self, slope: Callable, tau: float, y: np.ndarray) -> Exception:
        """Steps shrink to nothing at a pole, and also where a rate stops having a value."""
        if not np.abs(y).max() < 1e290:
            return DomainError(
                f"The solution overflows float64 near {self._clock(tau)}. Ask for a shorter span."
            )
        speeds = np.array(slope(tau, y), dtype=float)
        worst = int(np.argmax(np.abs(speeds)))
        grown = abs(y[worst]) > 10 * max(abs(float(self.first[worst])), 1) and speeds[worst] * y[worst] > 0
        if grown and abs(speeds[worst]) * tau > 1e6 * abs(y[worst]):
            return BlowUp(str(self.odes.unknowns[worst]), str(self.odes.time), self._time(tau))
        return DomainError(
            f"The rate of {self.odes.unknowns[worst]} has no finite value near {self._clock(tau)}. "
            "Check the given values, and ask only for times short of that."
        )

    def to_digits(self, elapsed: list[Expr], digits: int) -> np.ndarray:
        rough, fine = (self._by_taylor_series(elapsed, digits + guard) for guard in _GUARD_DIGITS)
        with mpmath.workdps(digits + _GUARD_DIGITS[-1]):
            sizes = np.abs(fine).max(axis=0)
            allowed = np.maximum(sizes, sizes.max() / 10 ** _GUARD_DIGITS[0]) / mpmath.mpf(10) ** digits
            if (np.abs(fine - rough) > allowed).any():
                raise PrecisionError(
                    f"Two runs do not agree to {digits} digits, as happens near a pole. Ask for fewer."
                )
        return fine

    def _by_taylor_series(self, elapsed: list[Expr], digits: int) -> np.ndarray:
        for rate in self.rates:
            require_smooth(rate, (self.odes.time,), "High precision needs smooth rates")
        with mpmath.workdps(digits):
            start, *first = (mpmath.mpf(value.evalf(digits)) for value in (self.start, *self.first))
            solution = mpmath.odefun(self._slope("mpmath", start), 0, first)
            return np.array(
                [solution(max(mpmath.mpf(tau.evalf(digits)), 0)) for tau in elapsed], dtype=object
            )
