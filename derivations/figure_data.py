"""The numbers behind a figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from derivations.quantities import Classification, Quantity

_FINER = 12


@dataclass(frozen=True)
class Trace:
    """A curve is x and y. Over a plane, z has a row for each y: values, or the names of classes."""

    label: str
    x: np.ndarray
    y: np.ndarray
    z: np.ndarray | None = None


def traces(layers: Sequence[Any], axes: Sequence[Any], points: int, refinements: int = 0) -> list[Trace]:
    """Each refinement follows a curve closer to the points where it ends."""
    return [_trace(layer, axes, points, refinements) for layer in layers]


def _trace(layer: Any, axes: Sequence[Any], points: int, refinements: int) -> Trace:
    if layer.kind == "series":
        return Trace(layer.label, *(np.asarray(values, dtype=float) for values in layer.source()))
    fixed = {str(symbol): np.array(value, dtype=float) for symbol, value in layer.at.items()}
    if layer.kind == "curve":
        along, abscissa = layer.parameter or (axes[0], None)
        x = _steps(along, points)
        y = _values(layer.source, {**fixed, along.label: x}, x.shape)
        for _ in range(refinements):
            ends = np.flatnonzero(np.diff(np.isnan(y)))
            # At the frame a curve may run off to infinity, and following it would flatten the rest.
            ends = ends[(ends > 0) & (ends < len(x) - 2)]
            if ends.size:
                x = np.union1d(x, np.linspace(x[ends], x[ends + 1], _FINER))
                y = _values(layer.source, {**fixed, along.label: x}, x.shape)
        values = {**fixed, along.label: x}
        return Trace(layer.label, x if abscissa is None else _values(abscissa, values, x.shape), y)
    x, y = (_steps(axis, points) for axis in axes)
    values = {**fixed, **dict(zip((axis.label for axis in axes), np.meshgrid(x, y), strict=True))}
    return Trace(layer.label, x, y, _values(layer.source, values, (points, points)))


def _steps(axis: Any, points: int) -> np.ndarray:
    low, high = axis.span
    return np.geomspace(low, high, points) if axis.log else np.linspace(low, high, points)


def _values(
    source: Quantity | Classification, known: Mapping[str, Any], shape: tuple[int, ...]
) -> np.ndarray:
    function = source.numpy(on_error="nan")
    return np.broadcast_to(function(**{name: known[name] for name in source.arguments}), shape)
