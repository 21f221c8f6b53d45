"""The bivariate normal distribution function, with relative accuracy in its tails.

In coordinates where the two normals are independent, Phi2 is the mass of a wedge. The line from the origin
through its apex splits it in two (Owen, 1956). Owen's T is what a piece lacks of a half plane, which cancels
far out, so here each piece is computed as it is.
"""

import math

from numpy.polynomial.laguerre import laggauss
from numpy.polynomial.legendre import leggauss

from numeric.fast.graph.nodes import Node, added, apply, given, select
from numeric.fast.graph.sensitivity import DENSITY_AT_ZERO, density

FAR = 2.0
"""Where `far_wedge` takes over from `near_wedge`."""

_LEGENDRE = [(float(x), float(w)) for x, w in zip(*leggauss(22), strict=True) if x > 0]
_LAGUERRE = [(float(s), float(w)) for s, w in zip(*laggauss(42), strict=True) if w > 1e-16]
# At the origin the line has no direction, so the point is moved by far less than can be seen.
_NUDGE = 1e-100
_CERTAIN = 1e100


def near_wedge(h: Node, m: Node, tail: Node) -> Node:
    """P(X > h, Y > m X/h) for independent standard normals and 0 <= h <= m, where `tail` is Phi(-m)."""
    hh, half_mm = h * h, 0.5 * (m * m)
    exponents = [-x * x / 2 * hh for x, _ in _LEGENDRE]
    bells = [w * apply("exp", exponent) for (_, w), exponent in zip(_LEGENDRE, exponents, strict=True)]
    owen = added(bell / (half_mm - exponent) for bell, exponent in zip(bells, exponents, strict=True))
    return DENSITY_AT_ZERO * h * (0.5 * m * density(m) * owen - tail * added(bells))


def far_wedge(h: Node, m: Node) -> Node:
    mm = m * m
    rr = h * h + mm
    series = added(w / ((rr + 2 * s) * apply("sqrt", mm + 2 * s)) for s, w in _LAGUERRE)
    return h * series / (2 * math.pi) * apply("exp", -0.5 * rr)


def _piece(h: Node, m: Node) -> tuple[Node, Node, Node]:
    """Owen's Phi(h)/2 - T(h, m/h), less 1/2 if h > 0; its error in roundings; and Phi(m)."""
    size, height = abs(h), abs(m)
    beyond, above = apply("Phi", -size), apply("Phi", -height)
    low, high = apply("minimum", size, height), apply("maximum", size, height)
    wedge = apply("wedge", low, high, apply("minimum", beyond, above))
    narrow = select(size <= height, wedge, beyond * above - wedge)
    mass = select(m <= 0, narrow, beyond - narrow)
    error = (4 + 2 * h * h) * mass + (4 + 2 * m * m) * narrow + select(high < FAR, 24 * wedge, 0)
    return select(h > 0, -mass, mass), error, select(m <= 0, above, 1 - above)


def bivariate(s: Node, t: Node, rho: Node) -> Node:
    spread = apply("sqrt", (1 - rho) * (1 + rho))
    h, k = (apply("minimum", apply("maximum", x, -_CERTAIN), _CERTAIN) for x in (s, t))
    h = select(abs(h) < _NUDGE, -_NUDGE, h)
    # k - rho h, grouped so that it keeps its digits as rho nears 1 or -1.
    pole = select(rho > 0.5, 1, select(rho < -0.5, -1, 0))
    m_h, m_k = (((b - pole * a) + (pole - rho) * a) / spread for a, b in ((h, k), (k, h)))
    (first, first_error, k_given_h), (second, second_error, h_given_k) = _piece(h, m_h), _piece(k, m_k)
    value = select(spread > 0, select((h > 0) & (k > 0), 1, 0) + (first + second), math.nan)
    slopes = (
        (s, density(h) * k_given_h),
        (t, density(k) * h_given_k),
        (rho, density(h) * density(m_h) / spread),
    )
    return given(value, first_error + second_error + abs(value), slopes)
