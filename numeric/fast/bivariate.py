"""The bivariate normal distribution function, with relative accuracy in its tails.

In coordinates where the two normals are independent, Phi2 is the mass of a wedge. The line from the origin
through its apex splits it in two (Owen, 1956). Owen's T is what a piece lacks of a half plane, which cancels
far out, so here each piece is computed as it is.
"""

import math

from numpy.polynomial.laguerre import laggauss
from numpy.polynomial.legendre import leggauss

from numeric.fast.graph import Node, added, apply, given, select
from numeric.fast.sensitivity import DENSITY_AT_ZERO, density

FAR = 2.0
"""Where `far_wedge` takes over from `near_wedge`."""

_LEGENDRE = [(float(x), float(w)) for x, w in zip(*leggauss(22), strict=True) if x > 0]
_LAGUERRE = [(float(s), float(w)) for s, w in zip(*laggauss(42), strict=True) if w > 1e-16]
# At the origin the line has no direction, so the point is moved by far less than can be seen.
_NUDGE = 1e-100
_CERTAIN = 1e100


def near_wedge(h: Node, m: Node) -> Node:
    """P(X > h, Y > m X/h) for independent standard normals and 0 <= h <= m."""
    edge, tail = DENSITY_AT_ZERO * m * density(m), DENSITY_AT_ZERO * apply("Phi", -m)
    hh, mm = h * h, m * m
    return h * added(
        w * apply("exp", -x * x / 2 * hh) * (edge / (x * x * hh + mm) - tail) for x, w in _LEGENDRE
    )


def far_wedge(h: Node, m: Node) -> Node:
    mm = m * m
    rr = h * h + mm
    series = added(w / ((rr + 2 * s) * apply("sqrt", mm + 2 * s)) for s, w in _LAGUERRE)
    return h * series / (2 * math.pi) * apply("exp", -0.5 * rr)


def _piece(h: Node, m: Node) -> tuple[Node, Node]:
    """Owen's Phi(h)/2 - T(h, m/h), less 1/2 if h > 0; and its error in roundings."""
    size, height = abs(h), abs(m)
    low, high = apply("minimum", size, height), apply("maximum", size, height)
    wedge, beyond = apply("wedge", low, high), apply("Phi", -size)
    narrow = select(size <= height, wedge, beyond * apply("Phi", -height) - wedge)
    mass = select(m <= 0, narrow, beyond - narrow)
    error = (4 + 2 * h * h) * mass + (4 + 2 * m * m) * narrow + select(high < FAR, 24 * wedge, 0)
    return select(h > 0, -mass, mass), error


def bivariate(s: Node, t: Node, rho: Node) -> Node:
    spread = apply("sqrt", (1 - rho) * (1 + rho))
    origin = abs(s) + abs(t) < _NUDGE
    h, k = (
        select(origin, -_NUDGE, apply("minimum", apply("maximum", x, -_CERTAIN), _CERTAIN)) for x in (s, t)
    )
    # k - rho h, grouped so that it keeps its digits as rho nears 1 or -1.
    pole = select(rho > 0.5, 1, select(rho < -0.5, -1, 0))
    given_h, given_k = (((b - pole * a) + (pole - rho) * a) / spread for a, b in ((h, k), (k, h)))
    (first, first_error), (second, second_error) = _piece(h, given_h), _piece(k, given_k)
    value = select(spread > 0, select((h > 0) & (k > 0), 1, 0) + (first + second), math.nan)
    slopes = (
        (s, density(h) * apply("Phi", given_h)),
        (t, density(k) * apply("Phi", given_k)),
        (rho, density(h) * density(given_h) / spread),
    )
    return given(value, first_error + second_error + abs(value), slopes)
