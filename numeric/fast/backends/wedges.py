"""The wedges of Phi2 for NumPy, with the nodes of a rule along a first axis."""

import math

import numpy as np

from numeric.fast.backends import coefficients as fitted
from numeric.fast.graph.sensitivity import DENSITY_AT_ZERO
from numeric.fast.program import Array, aligned
from numeric.fast.solvers.bivariate import FAR

# The nodes and weights, with the constants of the formulas folded in.
_EXPONENTS = np.array([[-y / 2] for y, _ in fitted.SQUARES])
_SQUARE_WEIGHTS = np.array([-DENSITY_AT_ZERO * w for _, w in fitted.SQUARES])
_SHIFTS = np.array([[2 * y] for y, _ in fitted.DECAY])
_DECAY_WEIGHTS = np.array([w for _, w in fitted.DECAY])
# Rows at a time, so that all the nodes stay in the processor's cache.
_BLOCK = 5120


def wedge(h: Array, m: Array, tail: Array) -> Array:
    near, result = m < FAR, np.empty(m.size)
    space = aligned(_EXPONENTS.size + _SHIFTS.size, (min(m.size, _BLOCK),))
    for rows, rule, arrays in ((near, _near, (h, m, tail)), (~near, _far, (h, m))):
        (places,) = rows.ravel().nonzero()
        for start in range(0, places.size, _BLOCK):
            some = places[start : start + _BLOCK]
            taken = [array.take(some, mode="clip") for array in arrays]
            result[some] = rule(space[:, : some.size], *taken)
    return result.reshape(m.shape)


def _near(space: Array, h: Array, m: Array, tail: Array) -> Array:
    exponents, bells = space[: _EXPONENTS.size], space[-_EXPONENTS.size :]
    level = -0.5 * (m * m)
    np.exp(np.multiply(_EXPONENTS, h * h, out=exponents), out=bells)
    mean_bell = _SQUARE_WEIGHTS @ bells
    exponents += level
    bells /= exponents
    owen = _SQUARE_WEIGHTS @ bells
    return h * (0.5 * DENSITY_AT_ZERO * m * np.exp(level) * owen + tail * mean_bell)


def _far(space: Array, h: Array, m: Array) -> Array:
    shifted, terms = space[: _SHIFTS.size], space[-_SHIFTS.size :]
    hh, mm = h * h, m * m
    np.sqrt(np.add(_SHIFTS, mm, out=shifted), out=terms)
    shifted += hh
    terms *= shifted
    return h * (_DECAY_WEIGHTS @ np.divide(1 / (2 * math.pi), terms, out=terms)) * np.exp(-0.5 * (hh + mm))
