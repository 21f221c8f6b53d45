"""Special functions as branch-free arithmetic, so that every lane of a vector does the same thing.

Beyond the graph's usual operations these use `fused` (a b + c with one rounding), `round`, `copysign`,
`two_to` (2^k for a whole k), `exponent` (the floor of log2 of a positive normal float) and `patch`.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Context

from numeric.fast.backends import coefficients as fitted
from numeric.fast.graph.nodes import NAN, Node, Operand, added, apply, as_node, make, select
from numeric.fast.graph.sensitivity import DENSITY_AT_ZERO, density
from numeric.fast.solvers.bivariate import FAR

# log(2) in two parts, the first short enough that its product with any exponent is exact.
_LOG2_HIGH = round(math.log(2) * 2**32) / 2**32
_LOG2_LOW = float(Context(prec=40).ln(2) - Context(prec=40).create_decimal_from_float(_LOG2_HIGH))
_HUGE = 1e20
"""Past this, Phi(-a) exp(a^2/2) is a multiple of 1/a, and the polynomials fitted to it would overflow."""


def _fused(a: Operand, b: Operand, c: Operand) -> Node:
    return apply("fused", a, b, c)


def _polynomial(x: Node, coefficients: Sequence[Operand]) -> Node:
    result = as_node(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        result = _fused(result, x, coefficient)
    return result


def _at_most(x: Node, limit: float) -> Node:
    return select(x > limit, limit, x)


def _patched(usual: Node, mask: Node, unusual: Callable[..., Node], *args: Node) -> Node:
    """select(mask, unusual(*args), usual), where a vector with no such lane skips the work."""
    return make("patch", [usual, mask, *args], unusual)


def _reduced(x: Node) -> tuple[Node, Node]:
    """(m, k) with exp(x) = (1 + m) 2^k."""
    k = apply("round", x * (1 / math.log(2)))
    r = _fused(k, -_LOG2_LOW, _fused(k, -_LOG2_HIGH, x))
    return _fused(r * r, _polynomial(r, fitted.EXP), r), k


def _extreme_exp(x: Node) -> Node:
    """The power of two is applied in halves, so that neither overflows."""
    m, k = _reduced(_at_most(select(x < -750, -750, x), 750))
    half = apply("round", 0.5 * k)
    return (1 + m) * apply("two_to", half) * apply("two_to", k - half)


def exp(x: Node) -> Node:
    m, k = _reduced(x)
    scale = apply("two_to", k)
    return _patched(_fused(m, scale, scale), abs(x) > 700, _extreme_exp, x)


def _extreme_expm1(x: Node) -> Node:
    return _extreme_exp(x) - 1


def expm1(x: Node) -> Node:
    m, k = _reduced(x)
    scale = apply("two_to", k)
    return _patched(_fused(m, scale, scale - 1), abs(x) > 700, _extreme_expm1, x)


def _shifted_log(x: Node, shift: Operand) -> Node:
    """log(x 2^shift), for an x far from both ends of the range of floats."""
    k = apply("exponent", x * math.sqrt(2))
    f = _fused(x, apply("two_to", -k), -1)
    s, k = f / (2 + f), k + shift
    return _fused(
        k, _LOG2_HIGH, _fused(s, _fused(s * s, _polynomial(s * s, fitted.LOG), -f), _fused(k, _LOG2_LOW, f))
    )


def _extreme_log(x: Node) -> Node:
    shift = select(x < 1, -100, 100)
    finite = _shifted_log(x * apply("two_to", -shift), shift)
    return select(x > 0, select(x < math.inf, finite, x), select(x >= 0, -math.inf, NAN))


def log(x: Node) -> Node:
    return _patched(_shifted_log(x, 0), ~((x > 1e-300) & (x < 1e300)), _extreme_log, x)


def log1p(x: Node) -> Node:
    rounded = 1 + x
    return log(rounded) + select((rounded > 0) & (x < 1e17), (x - (rounded - 1)) / rounded, 0)


def _scaled_tail(a: Node) -> Node:
    """Phi(-a) exp(a^2/2)."""
    near = _at_most(a, _HUGE)
    below = _polynomial(near, fitted.TAIL_DENOMINATOR)
    return _polynomial(near, fitted.TAIL_NUMERATOR) / select(a > _HUGE, below * (1 / _HUGE) * a, below)


def _restored(x: Node, bell: Node) -> Node:
    """exp(-x^2/2) from the exponential of the rounded square, with that rounding put back."""
    return select(bell > 0, _fused(-0.5 * _fused(x, x, -(x * x)), bell, bell), bell)


def Phi_from_bell(x: Node, bell: Node) -> Node:
    tail = _scaled_tail(abs(x)) * _restored(x, bell)
    return select(x < 0, tail, 1 - tail)


def scaled_Phi(x: Node) -> Node:
    tail, upper = _scaled_tail(abs(x)), select(x < 0, 0, x)
    return select(x < 0, tail, _fused(-tail, _restored(upper, exp(-0.5 * (upper * upper))), 1))


def _far_quantile(w: Node) -> Node:
    flank = w < 25
    z = apply("sqrt", w) - select(flank, 2.5, 5)
    above, below = (
        _polynomial(z, [select(flank, a, b) for a, b in zip(*tables, strict=True)])
        for tables in (
            (fitted.FLANK_NUMERATOR, fitted.EXTREME_NUMERATOR),
            (fitted.FLANK_DENOMINATOR, fitted.EXTREME_DENOMINATOR),
        )
    )
    return select(w < math.inf, above / below, w)


def Phi_inv(p: Node) -> Node:
    w = -log(4 * p * (1 - p))
    central = _polynomial(w, fitted.CENTRE_NUMERATOR) / _polynomial(w, fitted.CENTRE_DENOMINATOR)
    return _fused(2, p, -1) * _patched(central, w > 6.25, _far_quantile, w)


def erf(x: Node) -> Node:
    far = apply("copysign", 1 - 2 * apply("Phi", -math.sqrt(2) * abs(x)), x)
    return select(abs(x) < 1, x * _polynomial(x * x, fitted.ERF), far)


def power(x: Node, y: Node) -> Node:
    size = select(apply("equal", y, 0), 1, exp(y * log(abs(x))))
    even, whole = (apply("equal", apply("round", n), n) for n in (0.5 * y, y))
    return select(x < 0, select(even, size, select(whole, -size, NAN)), size)


def sinh(x: Node) -> Node:
    growth = expm1(abs(x))
    return apply("copysign", 0.5 * (growth + growth / (growth + 1)), x)


def cosh(x: Node) -> Node:
    return 0.5 * (exp(x) + 1 / exp(x))


def tanh(x: Node) -> Node:
    decay = expm1(-2 * abs(x))
    return apply("copysign", decay / (decay + 2), x)


def _near_wedge(h: Node, m: Node, tail: Node) -> Node:
    hh, half_mm = h * h, 0.5 * (m * m)
    exponents = [-y / 2 * hh for y, _ in fitted.SQUARES]
    bells = [w * apply("exp", exponent) for (_, w), exponent in zip(fitted.SQUARES, exponents, strict=True)]
    owen = added(bell / (half_mm - exponent) for bell, exponent in zip(bells, exponents, strict=True))
    return DENSITY_AT_ZERO * h * (0.5 * m * density(m) * owen - tail * added(bells))


def _far_wedge(h: Node, m: Node) -> Node:
    mm = m * m
    rr = h * h + mm
    series = added(w / (2 * math.pi) / ((rr + 2 * y) * apply("sqrt", mm + 2 * y)) for y, w in fitted.DECAY)
    return h * series * apply("exp", -0.5 * rr)


def wedge(h: Node, m: Node, tail: Node) -> Node:
    return _patched(_patched(NAN, m < FAR, _near_wedge, h, m, tail), m >= FAR, _far_wedge, h, m)


FUNCTIONS: dict[str, Callable[..., Node]] = {
    function.__name__: function
    for function in (exp, expm1, log, log1p, scaled_Phi, Phi_inv, erf, power, sinh, cosh, tanh, wedge)
}
