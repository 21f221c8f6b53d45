"""The normal distribution for NumPy, from tables: a look-up costs less than two steps of a polynomial.

SciPy's scalar loops take two to four times as long, and are left the rare values beyond the tables.
Each function is lent four arrays of its argument's shape, and answers in the first.
"""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from numpy.polynomial.polynomial import polyval, polyvander
from scipy import special

from numeric.fast.backends import coefficients as fitted
from numeric.fast.graph.sensitivity import DENSITY_AT_ZERO
from numeric.fast.program import Array

_PHI_CELLS = 1024
"""In each unit. A power of two, so that scaling by it is exact."""
_PHI_LOW, _PHI_HIGH = -16, 9
_NEAR_UNDERFLOW = -37.5
# The least p (1 - p) that the central fit of the quantile covers.
_CENTRE = 0.0005
_SAMPLES = 12


class _Cells:
    """A smooth function between 0 and end, as a cubic around each multiple of 1/scale."""

    def __init__(self, function: Callable[[Array], Array], end: float, scale: int):
        self._function, self._end, self._scale = function, end, scale

    @cached_property
    def _tables(self) -> list[Array]:
        offsets = chebpts1(_SAMPLES) / 2
        centres = np.arange(round(self._end * self._scale) + 1, dtype=np.longdouble)
        values = self._function((centres + offsets[:, None]) / self._scale)
        fit = np.linalg.pinv(polyvander(offsets, 3)) @ (values - values[0])
        fit[0] += values[0]
        return list(fit[::-1].astype(float))

    def __call__(self, x: Array, result: Array, part: Array, cell: Array) -> Array:
        """It overwrites x."""
        x *= self._scale
        cell = _whole_numbers(np.rint(x, out=part), cell)
        x -= part
        self._tables[0].take(cell, out=result, mode="clip")
        for table in self._tables[1:]:
            result *= x
            result += table.take(cell, out=part, mode="clip")
        return result


def _whole_numbers(floats: Array, space: Array) -> Array:
    numbers = space.view(np.int64)
    np.copyto(numbers, floats, casting="unsafe")
    return numbers


def _quantile_over_offset(log_pq: Array) -> Array:
    w = np.maximum(-log_pq - np.log(np.longdouble(4)), -0.1)
    return 2 * polyval(w, fitted.CENTRE_NUMERATOR) / polyval(w, fitted.CENTRE_DENOMINATOR)


def _fitted_tail(a: Array) -> Array:
    return polyval(a, fitted.TAIL_NUMERATOR) / polyval(a, fitted.TAIL_DENOMINATOR)


_QUANTILE = _Cells(_quantile_over_offset, -7.625, -512)
_TAIL = _Cells(lambda nearness: _fitted_tail(4 / nearness - 4) / nearness, 1, 4096)


@cache
def _Phi_table() -> Array:
    x = np.arange(_PHI_LOW * _PHI_CELLS, _PHI_HIGH * _PHI_CELLS + 1) / _PHI_CELLS
    tail = _fitted_tail(np.abs(x)) * np.exp(-x * x / 2)
    return np.where(x < 0, tail, 1 - tail)


def Phi(x: Array, result: Array, gap: Array, middle: Array, cell: Array) -> Array:
    """The nearest entry, plus the mass between it and x by the corrected midpoint rule."""
    np.multiply(x, _PHI_CELLS, out=middle)
    cell = _whole_numbers(np.rint(middle, out=result), cell)
    cell -= _PHI_LOW * _PHI_CELLS
    np.subtract(middle, result, out=gap)
    # From here `middle` is twice the midpoint in cells, then its exponent, then the rule's factor.
    middle += result
    middle *= middle
    middle *= -1 / (8 * _PHI_CELLS**2)
    np.exp(middle, out=result)
    result *= gap
    gap *= gap
    middle += 0.5
    middle *= gap
    middle *= -DENSITY_AT_ZERO / (12 * _PHI_CELLS**3)
    middle += DENSITY_AT_ZERO / _PHI_CELLS
    result *= middle
    result += _Phi_table().take(cell, out=gap, mode="clip")
    if not (x.min() >= _PHI_LOW and x.max() <= _PHI_HIGH):
        beyond = np.flatnonzero((x < _PHI_LOW) | (x > _PHI_HIGH))
        result.put(beyond, _far_Phi(x.take(beyond)))
    return result


def _far_Phi(x: Array) -> Array:
    """SciPy's drops to 0 while the value is still a float."""
    result, deep = special.ndtr(x), x < _NEAR_UNDERFLOW
    result[deep] = np.exp(special.log_ndtr(x[deep]))
    return result


def Phi_inv(p: Array, result: Array, pq: Array, *space: Array) -> Array:
    np.subtract(1, p, out=pq)
    pq *= p
    beyond = None if pq.min() >= _CENTRE else np.flatnonzero(pq < _CENTRE)
    _QUANTILE(np.log(pq, out=pq), result, *space)
    result *= np.subtract(p, 0.5, out=pq)
    if beyond is not None:
        result.put(beyond, special.ndtri(p.take(beyond)))
    return result


def scaled_Phi(x: Array, result: Array, part: Array, *space: Array) -> Array:
    nearness = 4 / (np.abs(x) + 4)
    np.copyto(part, nearness)
    _TAIL(part, result, *space)
    result *= nearness
    upper = np.flatnonzero(x >= 0)
    positive = x.take(upper)
    result.put(upper, 1 - result.take(upper) * np.exp(-0.5 * (positive * positive)))
    return result
