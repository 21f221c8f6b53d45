"""An integral in every row at once, by adaptive Gauss-Legendre panels.

The range is first cut at the integrand's landmarks, so a narrow peak is never stepped over. All the panels of
all the rows are then evaluated together, and those that are not yet resolved are split.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from numeric.fast.graph.nodes import ZERO, Node, call, given, invariants, replaced, select
from numeric.fast.graph.sensitivity import ROUNDING, flows_into, rounding_error
from numeric.fast.program import Array, Kernel, row_count, rows_of

_ORDER = 24
_TOLERANCE = 2e-15
_ROUNDS = 200
_MOST_PANELS = 1000
_BLOCK = 400

_GAUSS, _WEIGHTS = leggauss(_ORDER)
# Two probes, all but at the ends, show a kink or a jump that lies outside the nodes.
_PROBES = np.array([-1 + 1e-9, 1 - 1e-9])
_POINTS = (np.concatenate([_GAUSS, _PROBES]) + 1) / 2
_TO_LEGENDRE = np.linalg.inv(legvander(_GAUSS, _ORDER - 1)).T
_TO_PROBES = _TO_LEGENDRE @ legvander(_PROBES, _ORDER - 1).T
_UNSEEN = (1 + _GAUSS[0]) / 2


def integral(
    integrand: Node, x: Node, low: Node, high: Node, landmarks: Sequence[Node], wanted: Node
) -> Node:
    """The integral from low to high, in the rows that are wanted."""
    flows = flows_into(integrand, lambda node: x in node.variables)
    parameters = [node for node in flows if x not in node.variables and not node.is_constant]
    outputs = (integrand, rounding_error(integrand, x), *(flows[node].guarded_slope() for node in parameters))
    outside = invariants(outputs, x)
    solver = _Panels((x, *outside), outputs, 2 + len(landmarks))
    listed = [x.listed] * 2 + [x.listed or node.listed for node in parameters]
    value, error, *slopes = call(solver, [select(wanted, 1, 0), low, high, *landmarks, *outside], listed)
    links = list(zip(parameters, slopes, strict=True))
    for end, sign in ((low, -1), (high, 1)):
        if not (end.is_constant and math.isinf(end.data)):
            (height,) = replaced([integrand], x, end)
            links.append((end, select(abs(height) < math.inf, sign * height, 0)))
    return given(value, error, links)


@dataclass(frozen=True, eq=False)
class _Panels:
    """A panel is a column of (row, start, stop, anchor, reach, side).

    With no reach, it covers start < x < stop. Otherwise x = anchor + reach (1 - v)/v for start < v < stop,
    which is a piece of an infinite tail. `side` counts the successive splits that kept the same end:
    negative for the start, positive for the stop.
    """

    inputs: Sequence[Node]
    outputs: Sequence[Node]
    cuts: int

    def solve(self, body: Kernel, wanted: Array, *args: Array) -> list[Array]:
        """The integral, its error in roundings, and its slope in each parameter."""
        count = row_count([wanted, *args])
        cuts = np.vstack([np.broadcast_to(cut, (*cut.shape[:-1], count)) for cut in args[: self.cuts]])
        args = args[self.cuts :]
        valid = np.broadcast_to(wanted, count).astype(bool) & ~np.isnan(cuts[0] - cuts[1])
        panels = _first_panels(cuts, valid)
        entries = max((arg.shape[:-1] for arg in args), default=())
        # One bin for each row of: the size, the integral, its rounding error, each slope.
        sums = [np.zeros((*(entries if node.listed else ()), count)) for node in (ZERO, *self.outputs)]
        used = np.zeros(count)
        for remaining in reversed(range(_ROUNDS)):
            if not panels.size:
                break
            rows = panels[0].astype(np.intp)
            blocks = [_measured(body, panels[:, n : n + _BLOCK], args) for n in range(0, rows.size, _BLOCK)]
            error, *parts = (np.concatenate(pieces, axis=-1) for pieces in zip(*blocks, strict=True))
            used += np.bincount(rows, minlength=count)
            size = sums[0] + np.bincount(rows, parts[0], count)
            unresolved = error > _TOLERANCE * size[rows] + ROUNDING * parts[2]
            split = unresolved & (used[rows] < _MOST_PANELS + len(cuts)) & (remaining > 0)
            parts[2] = parts[2] + parts[0] + error / ROUNDING
            for whole, part in zip(sums, parts, strict=True):
                np.add.at(whole.T, rows[~split], part[..., ~split].T)
            panels = _split(panels[:, split])
        size, value, error, *slopes = sums
        # An integrand that was zero wherever it was looked at may still have mass elsewhere.
        known = valid & ((size > 1e-290) | (cuts[0] == cuts[1]))
        direction = np.where(known, np.where(cuts[0] <= cuts[1], 1, -1), np.nan)
        return [value * direction, error, *(slope * direction for slope in slopes)]


def _first_panels(cuts: Array, valid: Array) -> Array:
    low, high = np.minimum(cuts[0], cuts[1]), np.maximum(cuts[0], cuts[1])
    origin = np.where(np.isinf(low) | np.isinf(high), 0, low)
    marks = np.clip(np.where(np.isfinite(cuts[2:]), cuts[2:], low), low, high)
    points = np.sort(np.vstack([low, high, np.clip(origin, low, high), marks]), axis=0)
    piece, rows = np.nonzero((points[:-1] < points[1:]) & valid)
    start, stop = points[piece, rows], points[piece + 1, rows]
    tail = np.isinf(stop) * 1.0 - np.isinf(start)
    anchor = np.where(tail < 0, stop, start)
    reach = tail * np.maximum(1, np.abs(anchor) / 8)
    return np.array([rows, np.where(tail, 0, start), np.where(tail, 1, stop), anchor, reach, 0 * tail])


def _measured(body: Kernel, panels: Array, args: Sequence[Array]) -> list[Array]:
    """For each panel: the error of the rule, then the integrals of |integrand| and of each output."""
    rows, start, stop, anchor, reach, _ = panels[:, :, None]
    x = start + (stop - start) * _POINTS
    stretch = (stop - start) / 2
    if reach.any():
        stretch = np.where(reach, stretch / x * np.abs(reach) / x, stretch)
        x = np.where(reach, anchor + reach * (1 - x) / x, x)
    repeated = np.repeat(rows.astype(np.intp), _POINTS.size)
    results = body(x.ravel(), *(rows_of(arg, repeated) for arg in args))
    heights = [
        np.broadcast_to(result, (*result.shape[:-1], x.size)).reshape(*result.shape[:-1], *x.shape) * stretch
        for result in results
    ]
    at_nodes, at_probes = heights[0][:, :_ORDER], heights[0][:, _ORDER:]
    spectrum = np.abs(at_nodes @ _TO_LEGENDRE)
    last, middle = spectrum[:, -2:].sum(axis=1), spectrum[:, _ORDER // 2 - 2 : _ORDER // 2].sum(axis=1)
    # The rule is exact to twice the degree that it can see, so a falling spectrum is given some credit.
    error = last * np.fmax(np.fmin(last / middle, 1), 1e-3)
    missed = np.abs(at_nodes @ _TO_PROBES - at_probes)
    error += _UNSEEN * np.where(np.isfinite(missed), missed, 0).sum(axis=1)
    return [error, np.abs(at_nodes) @ _WEIGHTS, *(height[..., :_ORDER] @ _WEIGHTS for height in heights)]


def _split(panels: Array) -> Array:
    """A panel that keeps failing at the same end has a singularity there, and is cut near it."""
    rows, start, stop, anchor, reach, side = panels
    cut = start + (stop - start) * np.where(side < -2, 1 / 8, np.where(side > 2, 7 / 8, 1 / 2))
    left = [rows, start, cut, anchor, reach, np.minimum(side, 0) - 1]
    right = [rows, cut, stop, anchor, reach, np.maximum(side, 0) + 1]
    return np.concatenate([left, right], axis=1)
