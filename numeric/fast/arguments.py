"""From a call's keywords to columns of floats, and from a row back to exact numbers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Symbol

from numeric.fast.program import Array, rows_of
from symbolic.core.definition import Definition
from symbolic.core.sums import Entry
from symbolic.errors import InputError, unknown_name


@dataclass(frozen=True)
class Columns:
    arrays: dict[Symbol, Array]
    shape: tuple[int, ...]
    """What the arguments broadcast to, without the axis of the lists."""
    length: int
    """Of each list."""

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def at(self, rows: Array | slice) -> list[Array]:
        """The inputs of a program, for some rows."""
        return [*(rows_of(array, rows) for array in self.arrays.values()), np.array([float(self.length)])]

    def row(self, row: int) -> dict[Symbol, list[float]]:
        return {
            symbol: rows_of(array, slice(row, row + 1)).ravel().tolist()
            for symbol, array in self.arrays.items()
        }


def read_columns(definition: Definition, values: Mapping[str, Any]) -> Columns:
    symbols = {symbol.name: symbol for symbol in definition.domains}
    for name in values:
        if name not in symbols:
            raise unknown_name(f"argument of {definition.name}", name, symbols)
    if missing := [name for name in symbols if name not in values]:
        raise InputError(
            f"{definition.name} needs a value for {', '.join(missing)}. It takes {', '.join(symbols)}."
        )
    _require_one_index(values)
    arrays = {symbol: _floats(name, values[name]) for name, symbol in symbols.items()}
    lists = {symbol: np.atleast_1d(array) for symbol, array in arrays.items() if isinstance(symbol, Entry)}
    lengths = {array.shape[-1] for array in lists.values()}
    if len(lengths) > 1 or 0 in lengths:
        found = ", ".join(f"{symbol} has {array.shape[-1]}" for symbol, array in lists.items())
        raise InputError(f"The lists must be equally long and not empty, but {found}.")
    shapes = {
        symbol: array.shape[:-1] if symbol in lists else array.shape for symbol, array in arrays.items()
    }
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = ", ".join(f"{symbol} has shape {shape}" for symbol, shape in shapes.items() if shape)
        raise InputError(
            f"The arguments do not broadcast together: {found}. Give them equal lengths."
        ) from None

    def flattened(symbol: Symbol) -> Array:
        array, entries = (lists[symbol], tuple(lengths)) if symbol in lists else (arrays[symbol], ())
        if math.prod(shapes[symbol]) != 1:
            array = np.broadcast_to(array, shape + entries)
        return array.reshape(-1, *entries).T

    return Columns({symbol: flattened(symbol) for symbol in arrays}, shape, max(lengths, default=1))


def _require_one_index(values: Mapping[str, Any]) -> None:
    """pandas would pair rows by label, and arrays pair them by position: refuse when those differ."""
    labelled = [(name, value.index) for name, value in values.items() if hasattr(value, "iloc")]
    for name, index in labelled[1:]:
        first, first_index = labelled[0]
        if len(index) == len(first_index) and not index.equals(first_index):
            raise InputError(
                f"The columns {first} and {name} have different indexes. "
                "Align them, or pass .to_numpy() to pair their rows by position."
            )


def _floats(name: str, value: Any) -> Array:
    try:
        array = np.ma.filled(value.astype(float), np.nan) if np.ma.isMaskedArray(value) else np.asarray(value)
    except ValueError:
        raise InputError(f"The rows of {name} differ in length. Make them equally long.") from None
    if array.dtype.kind in "fiub":
        return array.astype(float, copy=False)
    cells = []
    for row, cell in enumerate(array.ravel().tolist() if array.dtype.kind in "OUS" else array.flat):
        try:
            if array.dtype.kind in "cmM":
                raise TypeError
            cells.append(math.nan if cell is None or type(cell).__name__ == "NAType" else float(cell))
        except (TypeError, ValueError, OverflowError):
            place = f" in row {row}" if array.ndim else ""
            raise InputError(f"{name} must hold real numbers, but{place} it is {cell!r:.60}.") from None
    return np.array(cells, dtype=float).reshape(array.shape)
