"""Arithmetics that succeed only where the expression is analytic: Taylor series, and complex balls."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import acb, arb, arb_series, ctx
from sympy import Expr, Integral, Rational, S, Symbol

from numeric.balls.arithmetic.balls import Balls, as_count, repeated_product, signs_of
from numeric.balls.arithmetic.base import ANY_SIGN, Arithmetic, Signs, mapped
from numeric.balls.precision import Imprecise, Unsupported
from numeric.balls.program import INDEX, Values, compiled
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.special import Phi2

_CORNER = tuple(map(real_symbol, ("s", "t", "rho")))
_PHI2_SLOPES = [Phi2(*_CORNER).diff(symbol) for symbol in _CORNER]
_PIECES = 16


def integral_parts(node: Integral) -> tuple[Expr, Symbol, Expr, Expr]:
    """The integrand, variable and limits of the outermost integration."""
    if len(node.limits[-1]) != 3:
        raise Unsupported("an integral needs both of its limits")
    body = Integral(node.function, *node.limits[:-1]) if len(node.limits) > 1 else node.function
    return body, *node.limits[-1]


def with_hair(x: arb) -> acb:
    """A complex neighbourhood of a real ball, as thin as the precision allows."""
    hair = arb(0, abs(x).upper() * arb(2) ** -ctx.prec + arb(2) ** (-4 * ctx.prec))
    return acb(x + hair, hair)


def _varying(values: Values) -> set[Symbol]:
    return {
        symbol
        for symbol, value in values.items()
        if symbol is not INDEX
        and not all(isinstance(x, arb) for x in (value if isinstance(value, tuple) else (value,)))
    }


class _Smooth(Arithmetic):
    """What does not depend on the variable stays a real ball, and may sit on a kink."""

    centre: Callable[..., arb]
    """The real ball whose sign chooses between branches."""

    def __init__(self, points: Balls) -> None:
        self.points = points

    def constant(self, number: Expr) -> arb:
        return self.points.constant(number)

    def signs(self, x: Any) -> Signs:
        if isinstance(x, arb):
            return signs_of(x)
        signs = signs_of(self.centre(x))
        return ANY_SIGN if 0 in signs else signs

    def integer_power(self, x: Any, count: int) -> Any:
        if isinstance(x, arb):
            return self.points.integer_power(x, count)
        if count < 0:
            self.require_nonzero(x)
            x, count = 1 / x, -count
        return repeated_product(x, count) if count else arb(1)

    def rational_power(self, x: Any, exponent: Rational) -> Any:
        if isinstance(x, arb):
            return self.points.rational_power(x, exponent)
        if exponent.q != 2:
            return super().rational_power(x, exponent)
        self.require_positive(x, "the base of a power")
        return self.integer_power(x.sqrt(), exponent.p)

    def power(self, x: Any, y: Any) -> Any:
        if isinstance(x, arb) and isinstance(y, arb):
            return self.points.power(x, y)
        if isinstance(y, arb) and (count := as_count(y)) is not None:
            return self.integer_power(x, count)
        return super().power(x, y)

    def max(self, x: Any, y: Any) -> Any:
        return self.points.max(x, y) if isinstance(x, arb) and isinstance(y, arb) else super().max(x, y)

    def log(self, x: Any) -> Any:
        self.require_positive(x, "the argument of log")
        return x.log()

    def exp(self, x: Any) -> Any:
        return x.exp()

    def sin(self, x: Any) -> Any:
        return x.sin()

    def cos(self, x: Any) -> Any:
        return x.cos()

    def atan(self, x: Any) -> Any:
        return x.atan()

    def Phi(self, x: Any) -> Any:
        return (x * -arb(0.5).sqrt()).erfc() * arb(0.5)

    def derivative(self, node: Any, values: Values) -> Any:
        return self.unknown(node) if _varying(values) else self.points.derivative(node, values)

    def _Phi2_slopes(self, *arguments: Any) -> list[Any]:
        self.require_correlation(arguments[2])
        return [self.value(slope, dict(zip(_CORNER, arguments, strict=True))) for slope in _PHI2_SLOPES]


class Series(_Smooth):
    """Each coefficient encloses the Taylor coefficient at every point of the ball expanded about."""

    def coefficients(self, node: Any, values: Values, variable: Symbol, terms: int) -> list[arb]:
        """The first Taylor coefficients in the variable, about its ball in `values`."""
        return self.along_curve(node, values, {variable: 1}, terms)

    def along_curve(self, node: Any, values: Values, degrees: Mapping[Symbol, int], terms: int) -> list[arb]:
        """The first coefficients in t when each of these symbols is moved by t to its degree."""
        moved = {x: arb_series([values[x], *[0] * (n - 1), 1], prec=terms) for x, n in degrees.items()}
        before = ctx.cap
        try:
            ctx.cap = terms
            found = self.value(node, {**values, **moved})
        finally:
            ctx.cap = before
        if isinstance(found, arb):
            return [found] + [arb(0)] * (terms - 1)
        if found.prec < terms:
            raise Imprecise("a series lost terms")
        return [found[n] for n in range(terms)]

    def centre(self, x: Any) -> arb:
        return x if isinstance(x, arb) else x[0]

    def Phi_inv(self, p: Any) -> Any:
        start = self.points.Phi_inv(self.centre(p))
        if isinstance(p, arb):
            return start
        # Picard's iteration on y' = p'/phi(y) gains one term a round.
        y, slope = arb_series([start], prec=1), p.derivative() * (2 * arb.pi()).sqrt()
        for _ in range(p.prec - 1):
            y = (slope * (y * y * arb(0.5)).exp()).integral() + start
        return y

    def Phi2(self, *arguments: Any) -> Any:
        result = self.points.Phi2(*map(self.centre, arguments))
        for slope, argument in zip(self._Phi2_slopes(*arguments), arguments, strict=True):
            if not isinstance(argument, arb):
                result = (argument.derivative() * slope).integral() + result
        return result

    def root(self, node: Root, values: Values) -> Any:
        centres = mapped(self.centre, values)
        found = [self.points.root(node, centres)]
        if not _varying(values):
            return found[0]
        problem, terms = node.head.parts[1], ctx.cap
        slope = self.coefficients(problem.body, {**centres, problem.variable: found[0]}, problem.variable, 2)[
            1
        ]
        if 0 in signs_of(slope):
            raise Imprecise("the root may not be simple")
        residual = compiled(problem.body).bind(self, values, problem.variable)
        for n in range(1, terms):
            found.append(-residual(arb_series(found, prec=n + 1))[n] / slope)
        return arb_series(found, prec=terms)

    def integral(self, node: Integral, values: Values) -> Any:
        body, variable, low, high = integral_parts(node)
        varying = _varying(values)
        if (body.free_symbols - {variable}) & varying:
            raise Unsupported("no series is known for an integrand that holds the variable")
        result = self.points.integral(node, mapped(self.centre, values))
        for limit, direction in ((low, -1), (high, 1)):
            if limit.free_symbols & varying and not isinstance(end := self.value(limit, values), arb):
                slope = end.derivative() * self.value(body, {**values, variable: end})
                result = slope.integral() * direction + result
        return result


class Holomorphic(_Smooth):
    """Bounds on the continuation of a real function to a complex box around part of the real line."""

    def centre(self, z: Any) -> arb:
        return z.real

    def require_nonzero(self, z: Any) -> None:
        if not z.abs_lower() > 0:
            raise Imprecise("a divisor may be zero")

    def atan(self, z: Any) -> Any:
        if 0 in signs_of(z.real) and not abs(z.imag) < 1:
            raise Imprecise("the box may meet a branch cut of atan")
        return z.atan()

    def Phi_inv(self, p: Any) -> Any:
        if isinstance(p, arb):
            return self.points.Phi_inv(p)
        return _implicit(lambda y: self.Phi(y) - p, self.phi, self.points.Phi_inv(p.real.mid()))

    def Phi2(self, *arguments: Any) -> Any:
        if all(isinstance(z, arb) for z in arguments):
            return self.points.Phi2(*arguments)
        slopes = self._Phi2_slopes(*arguments)
        middles = [z.real.mid() for z in arguments]
        steps = (slope * (z - middle) for slope, z, middle in zip(slopes, arguments, middles, strict=True))
        return sum(steps, self.points.Phi2(*middles))

    def root(self, node: Root, values: Values) -> Any:
        if not _varying(values):
            return self.points.root(node, values)
        problem = node.head.parts[1]
        equation, slope = (
            compiled(part).bind(self, values, problem.variable)
            for part in (problem.body, problem.body.diff(problem.variable))
        )
        found = _implicit(equation, slope, self.points.root(node, mapped(lambda z: z.real.mid(), values)))
        for end, direction in ((problem.low, 1), (problem.high, -1)):
            if not end.is_infinite and not (found - self.value(end, values)).real * direction > 0:
                raise Imprecise("the root may leave its bracket")
        return found

    def integral(self, node: Integral, values: Values) -> Any:
        if not _varying(values):
            return self.points.integral(node, values)
        body, variable, low, high = integral_parts(node)
        varying = _varying(values)
        if not (body.free_symbols - {variable}) & varying and (low.is_infinite or high.is_infinite):
            # The part out to infinity is a constant; only the stretch from a real anchor varies.
            middles = mapped(lambda z: z.real.mid(), values)
            moving, direction = (high, 1) if low.is_infinite else (low, -1)
            stretch = self._along(
                body, variable, self.value(moving, middles), self.value(moving, values), values
            )
            return self.points.integral(node, middles) + direction * stretch
        return self._along(body, variable, self.value(low, values), self.value(high, values), values)

    def _along(self, body: Expr, variable: Symbol, start: Any, end: Any, values: Values) -> acb:
        """A rough enclosure of the integral along a straight path."""
        integrand = compiled(body).bind(self, values, variable)
        shares = (arb(n + 0.5, 0.5) / _PIECES for n in range(_PIECES))
        heights = (integrand(acb(start * (1 - share) + end * share)) for share in shares)
        return sum(heights, acb(0)) * (end - start) * self.constant(S.One / _PIECES)


def _implicit(equation: Callable[[acb], acb], slope: Callable[[acb], acb], guess: arb) -> acb:
    """Krawczyk's test: for every value of the parameters the box returned holds one root, a simple one."""
    middle = acb(guess.mid())
    scale = 1 / slope(middle).real.mid()
    step = equation(middle) * scale
    radius = step.abs_upper() * 2 + arb(2) ** -ctx.prec
    for _ in range(2):
        offsets = acb(arb(0, radius), arb(0, radius))
        image = (1 - slope(middle + offsets) * scale) * offsets - step
        if image.is_finite() and offsets.contains_interior(image):
            return middle + image
        radius *= 2
    raise Imprecise("the box is too wide to follow the root across")
