"""Special functions as branch-free arithmetic, so that every lane of a vector does the same thing.

Beyond the graph's usual operations these use `fused` (a b + c with one rounding), `round`, `copysign`,
`two_to` (2^k for a whole k) and `exponent` (the floor of log2 of a positive normal float).
"""

import math
import sys
from collections.abc import Callable, Sequence
from decimal import Context

from numeric.fast.bivariate import FAR, far_wedge, near_wedge
from numeric.fast.compiled import coefficients as fitted
from numeric.fast.graph import NAN, Node, Operand, apply, as_node, select

# log(2) in two parts, the first short enough that its product with any exponent is exact.
_LOG2_HIGH = round(math.log(2) * 2**32) / 2**32
_LOG2_LOW = float(Context(prec=40).ln(2) - Context(prec=40).create_decimal_from_float(_LOG2_HIGH))
_SUBNORMAL_BITS = 54


def _fused(a: Operand, b: Operand, c: Operand) -> Node:
    return apply("fused", a, b, c)


def _polynomial(x: Node, coefficients: Sequence[Operand]) -> Node:
    result = as_node(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        result = _fused(result, x, coefficient)
    return result


def _at_most(x: Node, limit: float) -> Node:
    return select(x > limit, limit, x)


def _reduced(x: Node) -> tuple[Node, Node, Node]:
    """(m, a, b) with exp(x) = (1 + m) a b. The power of two is in halves so that neither overflows."""
    x = _at_most(select(x < -750, -750, x), 750)
    k = apply("round", x * (1 / math.log(2)))
    r = _fused(k, -_LOG2_LOW, _fused(k, -_LOG2_HIGH, x))
    half = apply("round", 0.5 * k)
    return _fused(r * r, _polynomial(r, fitted.EXP), r), apply("two_to", half), apply("two_to", k - half)


def exp(x: Node) -> Node:
    m, a, b = _reduced(x)
    return _fused(m, a, a) * b


def expm1(x: Node) -> Node:
    m, a, b = _reduced(x)
    return select(x > 700, _fused(m, a, a) * b, _fused(m, a * b, a * b - 1))


def log(x: Node) -> Node:
    subnormal = x < sys.float_info.min
    lifted = x * select(subnormal, 2.0**_SUBNORMAL_BITS, 1)
    # Quartering keeps the exponent, and its negative, in the range of `two_to`.
    k = apply("exponent", lifted * select(x > 1e300, math.sqrt(2) / 4, math.sqrt(2)))
    f = _fused(lifted * select(x > 1e300, 0.25, 1), apply("two_to", -k), -1)
    k += select(subnormal, -_SUBNORMAL_BITS, select(x > 1e300, 2, 0))
    s = f / (2 + f)
    logarithm = _fused(s, _fused(s * s, _polynomial(s * s, fitted.LOG), -f), _fused(k, _LOG2_LOW, f))
    return select(
        x > 0, select(x < math.inf, _fused(k, _LOG2_HIGH, logarithm), x), select(x >= 0, -math.inf, NAN)
    )


def log1p(x: Node) -> Node:
    rounded = 1 + x
    return log(rounded) + select((rounded > 0) & (x < 1e17), (x - (rounded - 1)) / rounded, 0)


def _scaled_tail(a: Node) -> Node:
    """Phi(-a) exp(a^2/2). Far out it is a multiple of 1/a, where the polynomials would overflow."""
    near = _at_most(a, 1e20)
    below = _polynomial(near, fitted.TAIL_DENOMINATOR)
    return _polynomial(near, fitted.TAIL_NUMERATOR) / select(a > 1e20, below * 1e-20 * a, below)


def _bell(a: Node) -> Node:
    """exp(-a^2/2), with the rounding of a^2 put back."""
    a = _at_most(a, 40)
    square = a * a
    bell = exp(-0.5 * square)
    return _fused(-0.5 * _fused(a, a, -square), bell, bell)


def Phi(x: Node) -> Node:
    tail = _scaled_tail(abs(x)) * _bell(abs(x))
    return select(x < 0, tail, 1 - tail)


def scaled_Phi(x: Node) -> Node:
    tail = _scaled_tail(abs(x))
    return select(x < 0, tail, _fused(-tail, _bell(select(x < 0, 0, x)), 1))


def Phi_inv(p: Node) -> Node:
    w = -log(4 * p * (1 - p))
    centre, flank = w < 6.25, w < 25
    z = select(centre, w, apply("sqrt", w) - select(flank, 2.5, 5))
    above, below = (
        _polynomial(z, [select(centre, a, select(flank, b, c)) for a, b, c in zip(*tables, strict=True)])
        for tables in (
            (fitted.CENTRE_NUMERATOR, fitted.FLANK_NUMERATOR, fitted.EXTREME_NUMERATOR),
            (fitted.CENTRE_DENOMINATOR, fitted.FLANK_DENOMINATOR, fitted.EXTREME_DENOMINATOR),
        )
    )
    return _fused(2, p, -1) * select(w < math.inf, above / below, w)


def erf(x: Node) -> Node:
    far = apply("copysign", 1 - 2 * Phi(-math.sqrt(2) * abs(x)), x)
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


def wedge(h: Node, m: Node) -> Node:
    return select(m < FAR, near_wedge(h, m), far_wedge(h, m))


FUNCTIONS: dict[str, Callable[..., Node]] = {
    function.__name__: function
    for function in (exp, expm1, log, log1p, Phi, scaled_Phi, Phi_inv, erf, power, sinh, cosh, tanh, wedge)
}
