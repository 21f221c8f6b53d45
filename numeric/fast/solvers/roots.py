"""The root of an equation in every row at once.

Newton's method runs in a variable t that maps the whole line onto the bracket, so it cannot leave it and
resolves roots near its ends. A second slope, which often costs less than the value, makes it of order four.
Rows that do not settle are scanned for a change of sign and solved inside it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from numeric.fast.graph.nodes import (
    NAN,
    ONE,
    ZERO,
    Node,
    apply,
    call,
    given,
    invariants,
    ordered,
    replaced,
    select,
)
from numeric.fast.graph.sensitivity import ROUNDING, slope_in
from numeric.fast.program import Array, Kernel, row_count, rows_of
from numeric.fast.solvers.starts import predicted, sample_of

MANY = 4096
"""From this many rows on, the iteration is hasty. The few that it fails are solved again with care."""

_NEWTON_STEPS = 12
_GUARDED_STEPS = 100
_NO_STEP = 1e-14
# A row has settled once neither its step nor the change of slope along it exceeds one of these. The graph
# takes one more step, which leaves nothing of the error.
_SMALL = 1e-4
_SMALL_AMONG_MANY = 0.03
# From this many operations on, an equation repays the cost of solving a sample of its rows first.
_DEAR = 200
_COSTS = {"wedge": 100, "call": 1000}
_TRIALS = (-2.0, -1.0, 0.0, 1.0, 2.0)
_BLOCK = 256
_MARKS = (0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 34, 64, 128, 256, 690)
_CENTRAL = 34
_FAR_MARKS = (1e4, 1e6, 1e9, 1e16, 1e50, 1e150)


def root(
    varying: Node, fixed: Node, unknown: Node, low: Node | None, high: Node | None, wanted: Node
) -> tuple[Node, Node]:
    """The zero of varying + fixed in the rows that are wanted, and where it plainly has none.

    An infinite end of the bracket is None.
    """
    residual, slope = varying + fixed, slope_in(varying, unknown)
    position, stretch = _mapped(unknown, low, high)
    at_position, pull, slope_there = replaced([residual, _pull(varying, fixed), slope], unknown, position)
    outputs = (at_position, *_step(unknown, at_position, pull, slope_there * stretch))
    outside = invariants(outputs, unknown)
    solver = _Newton((unknown, *outside), outputs, unbounded=low is None and high is None)
    t, last_step = call(solver, [select(wanted, 1, 0), *outside], [unknown.listed] * 2)

    near, stretch = replaced([position, stretch], unknown, t)
    residual, slope = replaced([residual, slope], unknown, near := given(near, ZERO, ()))
    step = residual / slope
    value = near - step
    for inside in ([low < value] if low else []) + ([value < high] if high else []):
        value = select(inside, value, NAN)
    # This step leaves its square times the curvature, which settling bounded unless the steps say otherwise.
    contraction = abs(step / (last_step * stretch))
    left = contraction * apply("maximum", contraction, _SMALL_AMONG_MANY)
    unconverged = abs(step) * select(contraction < 1, left, 1)
    return given(value, abs(value) + unconverged / ROUNDING, [(residual, -1 / slope)]), last_step < 0


def _mapped(t: Node, low: Node | None, high: Node | None) -> tuple[Node, Node]:
    """The point of the bracket that t stands for, and its derivative."""
    growth = apply("exp", t)
    if low and high:
        weight = 1 / (1 + growth)
        share = growth * weight
        return (ZERO if low is ZERO else low * weight) + high * share, (high - low) * share * weight
    if low:
        return low + growth, growth
    return (high - growth, -growth) if high else (t, ONE)


def _step(t: Node, residual: Node, pull: Node, slope: Node) -> tuple[Node, Node]:
    """Jarratt's step where the slope changes little along it, or else Newton's; and that relative change."""
    newton, reach = residual / slope, _reach(t)
    (ahead,) = replaced([slope], t, t - 2 / 3 * apply("minimum", apply("maximum", newton, -reach), reach))
    change = ahead / slope - 1
    jarratt = newton * (-4 / 3 - change) / (4 / 3 + 2 * change)
    step = select(abs(change) < 0.4, jarratt, pull / slope)
    return select(abs(slope) < math.inf, step, NAN), 1.5 * abs(change)


def _reach(t: Any) -> Any:
    """The longest step that is taken from a node or an array."""
    return 3 + 2 * abs(t)


def _pull(varying: Node, fixed: Node) -> Node:
    """Newton's step times the slope. In an exponential tail, it is taken on the logarithms of both sides."""
    plain = -fixed - varying
    inside = ordered([varying], lambda node: node.operands if node.variables else ())
    if fixed is ZERO or not any(node.op in ("exp", "Phi") and node.variables for node in inside):
        return plain
    ratio = -fixed / varying
    return select((ratio > 0) & (ratio < 1e300), apply("log", ratio) * varying, plain)


@dataclass(frozen=True, eq=False)
class _Newton:
    inputs: Sequence[Node]
    outputs: Sequence[Node]
    unbounded: bool

    def solve(self, body: Kernel, wanted: Array, *args: Array) -> list[Array]:
        """Each row's t, or NaN; and the size of the last step, or -1 if the sign never changes."""
        count = row_count([wanted, *args])
        found = np.full((2, count), np.nan)
        rows = np.flatnonzero(np.broadcast_to(wanted, count))
        many = rows.size >= MANY
        if many and self._cost >= _DEAR and (starts := self._starts(body, rows, args)) is not None:
            rows = self._newton(body, rows, args, found, _SMALL_AMONG_MANY, starts)
        rows = self._newton(body, rows, args, found, _SMALL_AMONG_MANY if many else _SMALL)
        for start in range(0, rows.size, _BLOCK):
            self._bracketed(body, rows[start : start + _BLOCK], args, found)
        return list(found)

    @cached_property
    def _cost(self) -> int:
        nodes = ordered(self.outputs, lambda node: () if node in self.inputs else node.operands)
        return sum(_COSTS.get(node.op, 1) for node in nodes if not node.is_constant)

    def _starts(self, body: Kernel, rows: Array, args: Sequence[Array]) -> Array | None:
        sample = rows[sample_of(rows.size)]
        # A call on so few rows costs about the same from several points as from one.
        t, repeated = np.repeat(_TRIALS, sample.size), np.tile(sample, len(_TRIALS))
        results = body(t, *(rows_of(arg, repeated) for arg in args))
        step, change = (np.broadcast_to(result, t.shape) for result in results[1:])
        doubts = np.fmin(np.maximum(np.abs(step), 2 * change), math.inf).reshape(-1, sample.size)
        best = np.arange(sample.size) + sample.size * doubts.argmin(axis=0)
        found = np.where(doubts.min(axis=0) <= 1, [t[best] + step[best]] * 2, np.nan)
        far = np.flatnonzero(np.isnan(found[0]))
        if far.size > sample.size // 8:
            self._newton(body, far, [rows_of(arg, sample) for arg in args], found, _SMALL_AMONG_MANY)
        starts = predicted(args, sample, found[0])
        return None if starts is None else rows_of(starts, rows)

    def _settled(self, t: Array, size: Array, change: Array, small: float) -> Array:
        scale = np.abs(t) if self.unbounded else 1
        return ((size <= small * scale) & (change <= small)) | (size <= _NO_STEP * scale)

    def _newton(
        self,
        body: Kernel,
        rows: Array,
        args: Sequence[Array],
        found: Array,
        small: float,
        starts: Array | None = None,
    ) -> Array:
        """Fills in the rows that settle, and gives the others."""
        if not rows.size:
            return rows
        # Where all rows start alike, what depends on the unknown alone is computed once.
        left, t = rows, np.zeros(1) if starts is None else starts
        here = [rows_of(arg, rows) for arg in args] if rows.size < found.shape[1] else args
        for _ in range(_NEWTON_STEPS):
            if not left.size:
                break
            step, change = body(t, *here)[1:]
            reach = _reach(t)
            step = np.broadcast_to(np.minimum(np.maximum(step, -reach), reach), left.shape)
            t, size = t + step, np.abs(step)
            settled = self._settled(t, size, change, small)
            if settled.any():
                done, going = np.flatnonzero(settled), np.flatnonzero(~settled & (size > 0))
                places = left.take(done)
                found[0][places], found[1][places] = t.take(done), size.take(done)
                left, t, here = left.take(going), t.take(going), [rows_of(arg, going) for arg in here]
        return rows[np.isnan(found[0].take(rows))]

    def _bracketed(self, body: Kernel, rows: Array, args: Sequence[Array], found: Array) -> None:
        low, high, at_low, at_high, one_sign = self._scan(body, rows, args)
        found[1, rows[one_sign]] = -1
        going = np.flatnonzero(at_low * np.sign(at_high) < 0)
        state = np.array(
            [low, high, at_low, np.maximum(np.abs(at_low), np.abs(at_high)), _middle(low, high), high - low]
        )
        for _ in range(_GUARDED_STEPS):
            if not going.size:
                return
            rows = rows[going]
            low, high, at_low, largest, t, previous = state[:, going]
            residual, step, change = (
                np.broadcast_to(part, t.shape) for part in body(t, *(rows_of(arg, rows) for arg in args))
            )
            same = np.sign(residual) == np.sign(at_low)
            low[same], high[~same] = t[same], t[~same]
            newton = (low <= t + step) & (t + step <= high) & (np.abs(step) < previous / 2)
            new = np.where(newton, t + step, _middle(low, high))
            size = np.abs(new - t)
            settled = (newton & self._settled(new, size, change, _SMALL)) | (size <= 4 * ROUNDING * np.abs(t))
            # The sign changes at a pole too, but there the residual has grown.
            done = settled & (np.abs(residual) <= largest)
            found[:, rows[done]] = new[done], size[done]
            going = np.flatnonzero(~settled & ~np.isnan(residual))
            state = np.array([low, high, at_low, largest, new, np.where(newton, size, high - low)])

    def _scan(self, body: Kernel, rows: Array, args: Sequence[Array]) -> tuple[Array, ...]:
        """The ends of each row's most central change of sign, the residuals there, and where none is."""
        marks = np.array(_MARKS + _FAR_MARKS * self.unbounded)
        marks = np.concatenate([-marks[::-1], [0], marks])
        t, repeated = np.tile(marks, rows.size), np.repeat(rows, marks.size)
        residuals = np.broadcast_to(body(t, *(rows_of(arg, repeated) for arg in args))[0], t.shape)
        residuals = residuals.reshape(rows.size, marks.size)
        # A mark that gives no sign, by underflow or for want of a value, is stepped over.
        before = np.maximum.accumulate(np.where(np.abs(residuals) > 0, np.arange(marks.size), 0), axis=1)[
            :, :-1
        ]
        changes = np.sign(np.take_along_axis(residuals, before, axis=1)) * np.sign(residuals[:, 1:]) < 0
        best, each = np.where(changes, np.abs(marks[1:]), np.inf).argmin(axis=1), np.arange(rows.size)
        left, right = before[each, best], best + 1
        one_sign = ~changes.any(axis=1) & (np.abs(residuals[:, np.abs(marks) <= _CENTRAL]) > 0).all(axis=1)
        return marks[left], marks[right], residuals[each, left], residuals[each, right], one_sign


def _middle(low: Array, high: Array) -> Array:
    return np.where(high - low < 100, (low + high) / 2, np.sinh((np.asinh(low) + np.asinh(high)) / 2))
