"""Where to start an iteration in many rows, from its answers in a few of them."""

import math
import sys
from collections.abc import Sequence

import numpy as np

from numeric.fast.program import Array

_SAMPLE = 192
# Multiples of the golden ratio spread evenly, and never fall in step with the axes of a grid.
_PLACES = np.arange(_SAMPLE) * (math.sqrt(5) - 1) / 2 % 1
_RIDGE = 1e-11
_ALIKE = 0.9999


def sample_of(count: int) -> Array:
    return (_PLACES * count).astype(np.intp)


def predicted(columns: Sequence[Array], sample: Array, answers: Array) -> Array | None:
    """Every row's answer by regression on the columns, or None if that explains too little.

    A linear fit gives a first guess. A second fit lets each slope change with that guess.
    """
    known = np.isfinite(answers)
    sample, answers = sample[known], answers[known]
    columns = [column for column in columns if column.ndim == 1 and column.size > 1]
    if not columns or sample.size < _SAMPLE / 2:
        return None
    table = np.array([column.take(sample) for column in columns], dtype=float)
    useful = _distinct(table)
    table = np.vstack([np.ones(sample.size), table[useful]])
    first = _least_squares(table, answers)
    both = np.vstack([table, table * (first @ table)])
    second = _least_squares(both, answers)
    if not np.abs(second @ both - answers).mean() < np.abs(answers).mean() / 2:
        return None
    everywhere = np.array([np.ones(columns[0].size), *(columns[index] for index in useful)])
    guess, level, slope = np.einsum("ij,jk", np.array([first, *second.reshape(2, -1)]), everywhere)
    return np.fmin(np.fmax(level + slope * guess, answers.min()), answers.max())


def _distinct(table: Array) -> Array:
    """The rows that vary, and are not all but a linear function of an earlier one."""
    centred = table - table.mean(axis=1, keepdims=True)
    products = centred @ centred.T
    spreads = np.sqrt(products.diagonal())
    repeats = np.triu(np.abs(products) > _ALIKE * np.outer(spreads, spreads), 1).any(axis=0)
    return np.flatnonzero((spreads > 0) & (spreads < math.inf) & ~repeats)


def _least_squares(table: Array, answers: Array) -> Array:
    """The ridge copes with rows of the table that repeat one another."""
    sizes = np.linalg.norm(table, axis=1) + sys.float_info.min
    scaled = table / sizes[:, None]
    return np.linalg.solve(scaled @ scaled.T + _RIDGE * np.eye(len(table)), scaled @ answers) / sizes
