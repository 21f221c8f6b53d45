"""Exact numbers for a search: their balls, simpler neighbours, and closed forms guessed from digits."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache

import mpmath
from flint import arb, ctx
from sympy import E, Expr, Integer, Rational, S, cbrt, exp, log, pi, sqrt

from numeric.balls import EvaluationError, ball
from symbolic.core.evidence import Point

LARGEST_EXPONENT = 1 << 16
"""No number beyond 2 to this power, or its reciprocal, is written out."""

SIMPLE = tuple(
    Rational(text)
    for text in [
        "1",
        "0",
        "2",
        "-1",
        "1/2",
        "-2",
        "-1/2",
        "3",
        "1/4",
        "3/4",
        "1/3",
        "2/3",
        "-3",
        "3/2",
        "4",
        "5",
        "1/10",
        "9/10",
        "10",
        "-1/10",
        "-5",
        "-10",
    ]
)


def as_ball(value: Expr | arb) -> arb:
    """A ball around a constant, at the working precision."""
    return value if isinstance(value, arb) else _ball_at(value, ctx.prec)


@lru_cache(maxsize=4096)
def _ball_at(value: Expr, bits: int) -> arb:
    if value.is_Rational:
        return arb(value.p) / value.q
    if value in (S.Infinity, S.NegativeInfinity):
        return arb.pos_inf() if value is S.Infinity else arb.neg_inf()
    return ball_or_nan(value, {}, bits)


def ball_or_nan(expr: Expr, point: Point, bits: int) -> arb:
    try:
        return ball(expr, point, bits)
    except EvaluationError:
        return arb.nan()


def magnitude(value: arb) -> int:
    """About log2 of the size of a finite ball's midpoint; 0 for zero."""
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def is_writable(value: arb) -> bool:
    return value.is_finite() and abs(magnitude(value)) < LARGEST_EXPONENT


def as_exact(value: Expr | arb) -> Expr:
    """A ball's midpoint as a rational. An exact value is left alone."""
    if not isinstance(value, arb):
        return value
    mantissa, exponent = value.mid().man_exp()
    return Integer(int(mantissa)) * Integer(2) ** int(exponent)


def complexity(value: Expr) -> int:
    """About the number of bits it takes to write the value."""
    numbers = value.atoms(Rational)
    return sum(n.p.bit_length() + n.q.bit_length() for n in numbers) + (0 if value.is_Rational else 8)


def shown(value: arb, digits: int) -> str:
    if abs(magnitude(value)) > 10**12:
        return f"{'-' * (value < 0)}10^({shown(abs(value.mid()).log() / arb(10).log(), digits)})"
    return mpmath.nstr(_as_mpf(value), digits).removesuffix(".0")


def _as_mpf(value: arb) -> mpmath.mpf:
    with mpmath.workprec(max(ctx.prec, value.bits())):
        return mpmath.mpf(tuple(map(int, value.mid().man_exp())))


def roundings(value: arb, digits: int) -> Iterator[Rational]:
    """Decimals on either side of the value, with ever more digits."""
    if value.contains(0) or not is_writable(value):
        return
    middle = as_exact(value)
    leading = int((abs(value.mid()).log() / arb(10).log()).mid().floor().unique_fmpz())
    if abs(leading) > 3:
        # The exponent is rounded too: 10^5000 is simpler than 10^3946.
        for place in range(len(str(abs(leading))) - 1, -1, -1):
            for power in (leading // 10**place, leading // 10**place + 1):
                yield (1 if middle > 0 else -1) * Integer(10) ** (power * 10**place)
    for kept in range(digits):
        unit = Integer(10) ** (leading - kept)
        below = middle // unit * unit
        yield from (below, below + unit) if middle - below < unit / 2 else (below + unit, below)


def rounded(value: Expr | arb, digits: int) -> Expr:
    """The nearest decimal with so many digits. An exact value is left alone."""
    if not isinstance(value, arb):
        return value
    return [S.Zero, S.Zero, *roundings(value, digits)][-2]


_FORMS: tuple[tuple[Callable[[arb], arb], Callable[[Rational], Expr]], ...] = (
    (lambda x: x, lambda r: r),
    (lambda x: x / arb.pi(), lambda r: r * pi),
    (lambda x: x * x, sqrt),
    (lambda x: x.log(), exp),
    (lambda x: x.exp(), log),
    (lambda x: (-x).exp(), lambda r: -log(r)),
    (lambda x: x * x * x, cbrt),
    (lambda x: x**4, lambda r: sqrt(sqrt(r))),
    (lambda x: x / arb.const_e(), lambda r: r * E),
    (lambda x: x * arb.const_e(), lambda r: r / E),
    (lambda x: x * arb.pi(), lambda r: r / pi),
    (lambda x: x * x / arb.pi(), lambda r: sqrt(r * pi)),
    (lambda x: x * x * arb.pi(), lambda r: sqrt(r / pi)),
    (lambda x: (x + 1).log(), lambda r: exp(r) - 1),
)


def recognised(value: arb, bits: int) -> Expr | None:
    """A closed form that agrees with the value to about `bits` binary places, if a short one does."""
    tolerance = arb(2) ** -bits
    if abs(value) < tolerance:
        return S.Zero
    if not abs(value) < 2 ** (bits // 2):
        return None
    for forward, back in _FORMS:
        image = forward(abs(value.mid()))
        if 2 ** (-bits // 2) < abs(image) < 2 ** (bits // 2):
            exact = as_exact(image)
            guess = Fraction(exact.p, exact.q).limit_denominator(2 ** (bits // 3))
            if abs(image - arb(guess.numerator) / guess.denominator) < tolerance * max(abs(image.mid()), 1):
                form = back(Rational(guess.numerator, guess.denominator))
                if complexity(form) < 0.75 * bits:
                    return form if value > 0 else -form
    return _quadratic_surd(value, tolerance)


def _quadratic_surd(value: arb, tolerance: arb) -> Expr | None:
    if not 0.01 < abs(value) < 100:
        return None
    with mpmath.workprec(ctx.prec):
        found = mpmath.findpoly(_as_mpf(value), 2, maxcoeff=200, tol=_as_mpf(tolerance))
    if not found or len(found) != 3:
        return None
    a, b, c = found
    roots = ((-b + side * sqrt(Integer(b * b - 4 * a * c))) / (2 * a) for side in (1, -1))
    return next((root for root in roots if root.is_real and abs(as_ball(root) - value) < 1e-9), None)
