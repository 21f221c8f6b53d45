"""The bivariate normal distribution function, with relative accuracy in its tails.

In coordinates where the two normals are independent, Phi2 is the mass of a wedge. The line from the origin
through its apex splits it in two (Owen, 1956). Owen's T is what a piece lacks of a half plane, which cancels
far out, so here each piece is computed as it is.

The operation wedge(h, m, Phi(-m)) is P(X > h, Y > m X/h) for independent standard normals and 0 <= h <= m.
"""

import math

from numeric.fast.graph.nodes import Node, apply, given, select
from numeric.fast.graph.sensitivity import density

FAR = 2.0
"""From this m on, a wedge is integrated outward from its apex and not across its width."""

# At the origin the line has no direction, so the point is moved by far less than can be seen.
_NUDGE = 1e-100
_CERTAIN = 1e100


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
    return given(value, first_error + second_error + abs(value), slopes, levels_off=True)
