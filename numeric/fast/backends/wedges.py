"""The wedges of Phi2 for NumPy, with the nodes of a rule along a first axis."""

import math

import numpy as np

from numeric.fast.backends import coefficients as fitted
from numeric.fast.graph.sensitivity import DENSITY_AT_ZERO
from numeric.fast.program import Array, aligned
from numeric.fast.solvers.bivariate import FAR

_SQUARES, _SQUARE_WEIGHTS = np.array(fitted.SQUARES).T
_DECAYS, _DECAY_WEIGHTS = np.array(fitted.DECAY).T
# Rows at a time, so that all the nodes stay in the processor's cache.
_BLOCK = 5120


def wedge(h: Array, m: Array, tail: Array) -> Array:
    near, result = m < FAR, np.empty(m.size)
    for rows, rule, arrays in ((near, _near, (h, m, tail)), (~near, _far, (h, m))):
        places = np.flatnonzero(rows)
        for start in range(0, places.size, _BLOCK):
            some = places[start : start + _BLOCK]
            result[some] = rule(*[array.take(some, mode="clip") for array in arrays])
    return result.reshape(m.shape)


def _near(h: Array, m: Array, tail: Array) -> Array:
    level = -0.5 * (m * m)
    exponents, bells = aligned(2 * _SQUARES.size, h.shape).reshape(2, -1, h.size)
    np.exp(np.multiply(-0.5 * _SQUARES[:, None], h * h, out=exponents), out=bells)
    mean_bell = np.einsum("i,ij", _SQUARE_WEIGHTS, bells)
    exponents += level
    bells /= exponents
    owen = np.einsum("i,ij", _SQUARE_WEIGHTS, bells)
    return -DENSITY_AT_ZERO * h * (0.5 * DENSITY_AT_ZERO * m * np.exp(level) * owen + tail * mean_bell)


def _far(h: Array, m: Array) -> Array:
    hh, mm = h * h, m * m
    shifted, terms = aligned(2 * _DECAYS.size, h.shape).reshape(2, -1, h.size)
    np.sqrt(np.add(2 * _DECAYS[:, None], mm, out=shifted), out=terms)
    shifted += hh
    terms *= shifted
    series = np.einsum("i,ij", _DECAY_WEIGHTS, np.divide(1 / (2 * math.pi), terms, out=terms))
    return h * series * np.exp(-0.5 * (hh + mm))
