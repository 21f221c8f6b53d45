"""Definite integrals: quadrature where the integrand is analytic, and a proved bound on each tail.

An infinite or singular end is moved to u = oo, where an expansion of the integrand bounds what is left out.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy
from flint import acb, arb, ctx
from sympy import Dummy, Expr, Integral, S, Symbol

from numeric.balls.arithmetic.balls import Balls, as_rational
from numeric.balls.arithmetic.base import attempt, mapped
from numeric.balls.arithmetic.germs import Germ, Germs
from numeric.balls.arithmetic.interval import UNIT, Interval
from numeric.balls.arithmetic.ranges import Ranges
from numeric.balls.arithmetic.scales import Scale, Scales, power_of_u, product
from numeric.balls.arithmetic.smooth import Holomorphic, integral_parts, with_hair
from numeric.balls.precision import Imprecise, NoValue, Unsupported, with_precision
from numeric.balls.program import Values, compiled
from numeric.balls.quadrature import Integrand, integrate
from symbolic.core.binding import substitute
from symbolic.core.budget import checkpoint
from symbolic.core.special import Phi, Phi_inv

_TAIL_TERMS = 5
_SAMPLES = 8
_BLURRED_BITS = 24
_WIDE = 2.0**-12
_NAN = arb.nan()


def enclose_integral(points: Balls, node: Integral, values: Values) -> arb:
    """It raises NoValue if the integral certainly diverges, or its integrand has no value on some stretch."""
    body, variable, low, high = integral_parts(node)
    if any(quantile.has(variable) for quantile in body.atoms(Phi_inv)):
        ends = [_normal_end(points, end, values) for end in (low, high)]
        if None not in ends and (changed := _over_normal(body, variable)) is not None:
            (body, variable), (low, high) = changed, ends
    return _Integrator(points, values).between(body, variable, low, high)


def _normal_end(points: Balls, end: Expr, values: Values) -> Expr | None:
    p = _NAN if end.is_infinite else points.value(end, values)
    return S.NegativeInfinity if p == 0 else S.Infinity if p == 1 else Phi_inv(end) if 0 < p < 1 else None


@lru_cache(maxsize=256)
def _over_normal(body: Expr, variable: Symbol) -> tuple[Expr, Symbol] | None:
    """The integrand after p = Phi(y), if that removes Phi_inv(p), whose singular ends no power bounds."""
    y = Dummy("y", real=True)
    changed = substitute(body, {variable: Phi(y)}).xreplace({Phi_inv(1 - Phi(y)): -y})
    if any(quantile.has(y) for quantile in changed.atoms(Phi_inv)):
        return None
    return sympy.powsimp(changed * sympy.exp(-(y**2) / 2), combine="exp") / sympy.sqrt(2 * S.Pi), y


@lru_cache(maxsize=256)
def _measured_from(body: Expr, variable: Symbol, origin: Expr, direction: int) -> tuple[Expr, Symbol]:
    """The integrand in the distance from a point, with polynomials expanded so that the point cancels."""
    distance = Dummy("distance", real=True)
    moved = substitute(body, {variable: origin + direction * distance})

    def is_polynomial(part: Expr) -> bool:
        small = all(power.exp.is_Integer and 0 < power.exp < 5 for power in part.atoms(sympy.Pow))
        return part.is_Add and part.has(distance) and small and not part.atoms(sympy.Function, Integral)

    return moved.replace(is_polynomial, sympy.expand), distance


def _landmarks(body: Expr, variable: Symbol) -> list[Expr]:
    """Where a linear part of the integrand is zero: the usual places for a singularity."""
    zeros = {S.Zero}
    for part in body.atoms(sympy.Add):
        offset, moving = part.as_independent(variable, as_Add=True)
        slope, rest = moving.as_independent(variable, as_Add=False)
        if rest == variable and part.free_symbols <= body.free_symbols:
            zeros.add(-offset / slope)
    return sorted(zeros, key=sympy.default_sort_key)


class _Body:
    def __init__(self, points: Balls, body: Expr, variable: Symbol, values: Values) -> None:
        program = compiled(body)
        self.at = program.bind(points, values, variable)
        self._ranges = attempt(program.bind, Ranges(points), mapped(Interval.around, values), variable)
        self._continued = attempt(program.bind, Holomorphic(points), values, variable)

    def real(self, x: arb) -> arb:
        """Its values on a ball, jumps included; nan unless it has one everywhere."""
        found = attempt(self.at, x) if x.rad() < _WIDE else None
        if found is None and self._ranges and (span := attempt(self._ranges, Interval.around(x))):
            found = span.ball
        return _NAN if found is None else found

    def __call__(self, z: acb, analytic: bool) -> acb:
        checkpoint()
        if not analytic:
            return acb(self.real(z.real))
        found = self._continued and attempt(self._continued, z)
        return acb(_NAN if found is None else found)

    def is_analytic_at(self, x: arb) -> bool:
        return self(with_hair(x), True).is_finite()


class _Piece(NamedTuple):
    integrand: Integrand
    low: arb
    high: arb
    size: arb
    """A guess at the size of its integral, which only sets the tolerance."""
    beyond: arb


def _piece(integrand: Integrand, low: arb, high: arb) -> _Piece:
    places = ((low + (high - low) * (n + 0.5) / _SAMPLES).mid() for n in range(_SAMPLES))
    heights = [integrand(acb(x), False).real for x in places]
    tallest = max((height.abs_upper() for height in heights if height.is_finite()), default=arb(0))
    return _Piece(integrand, low, high, (tallest * abs(high - low) / _SAMPLES).abs_upper(), arb(0))


class _Integrator:
    def __init__(self, points: Balls, values: Values) -> None:
        self.points, self.values = points, values
        known = min(
            (x.rel_one_accuracy_bits() for x in values.values() if isinstance(x, arb)), default=ctx.prec
        )
        # Wide parameters blur the integrand, and no amount of subdivision would sharpen it.
        self.bits = max(known, 0) + 2 if known < _BLURRED_BITS else ctx.prec

    def _place(self, end: Expr) -> arb:
        if end.is_infinite:
            return arb.pos_inf() if end is S.Infinity else arb.neg_inf()
        return self.points.value(end, self.values)

    def between(self, body: Expr, variable: Symbol, low: Expr, high: Expr) -> arb:
        start, end = self._place(low), self._place(high)
        if start == end:
            return arb(0)
        if start > end:
            return -self.between(body, variable, high, low)
        try:
            return self._rising(body, variable, low, high)
        except NoValue:
            if start < end:
                raise
            raise Imprecise("the range of an integral may be empty") from None

    def _rising(self, body: Expr, variable: Symbol, low: Expr, high: Expr) -> arb:
        start, end = self._place(low), self._place(high)
        integrand = _Body(self.points, body, variable, self.values)
        total = arb(0)
        pieces = sorted(
            self._pieces(integrand, body, variable, low, high), key=lambda p: p.size, reverse=True
        )
        for piece in pieces:
            tolerance = max(pieces[0].size, total.abs_lower()) * arb(2) ** -self.bits
            total += (
                integrate(piece.integrand, piece.low, piece.high, tolerance, body.has(Integral))
                + piece.beyond
            )
            if not total.is_finite():
                break
        else:
            return total
        _require_values(integrand, start, end)
        for mark in _landmarks(body, variable):
            if (place := attempt(self._place, mark)) is not None and start < place < end:
                return self.between(body, variable, low, mark) + self.between(body, variable, mark, high)
        raise Imprecise("an integrand could not be bounded inside its range")

    def _pieces(
        self, integrand: _Body, body: Expr, variable: Symbol, low: Expr, high: Expr
    ) -> Iterator[_Piece]:
        start, end = self._place(low), self._place(high)
        origin = next((limit for limit in (low, high) if not limit.is_infinite), S.Zero)
        reach = arb(1) if low.is_infinite or high.is_infinite else (end - start) / 4
        inner = [start, end]
        for side, limit in enumerate((low, high)):
            outward = 2 * side - 1
            if limit.is_infinite:
                moved = _measured_from(body, variable, origin, outward) if origin else (body, variable)
                yield self._tail(*moved, 1 if origin else outward, 1, arb(2))
                inner[side] = self._place(origin) + 2 * outward
            elif start < end and not integrand.is_analytic_at(inner[side]):
                try:
                    yield self._tail(*_measured_from(body, variable, limit, -outward), 1, -1, 1 / reach)
                    inner[side] -= outward * reach
                except Imprecise:
                    # Bisection copes with an integrand that is bounded.
                    if not integrand.real(inner[side]).is_finite():
                        raise
        yield _piece(integrand, *inner)

    def _tail(self, body: Expr, variable: Symbol, direction: int, exponent: int, first: arb) -> _Piece:
        """The integral over x = direction * u^exponent for u >= first, in log u up to a cut."""
        integrand, bits = _Body(self.points, body, variable, self.values), ctx.prec

        def in_logs(s: acb, analytic: bool) -> acb:
            if analytic or s.real.rad() < _WIDE:
                x = (exponent * s).exp()
                # Terms that cancel at a singular end need more bits than their sum.
                return (
                    with_precision(bits if exponent > 0 else 3 * bits, integrand, direction * x, analytic) * x
                )
            x = Interval.around(exponent * s.real).exp().ball
            return acb(integrand.real(direction * x) * x)

        parameters = mapped(Interval.around, self.values)
        germ, best, size = None, None, arb(0)
        base = max(first.abs_upper(), arb(2))
        for log_cut in _cuts(bits):
            cut = (base * arb(2) ** log_cut).upper()
            piece = _piece(in_logs, first.log(), cut.log())
            size = max(size, piece.size)
            germs = Germs(Ranges(self.points), parameters, cut, _TAIL_TERMS)
            try:
                if germ is None or best is None:
                    inside = {**germs.constants, variable: germs.variable(S.Zero, direction, exponent)}
                    germ = germs.value(body, inside).times(power_of_u(exponent - 1))
                beyond, error = _integral_beyond(germ, germs)
            except Unsupported:
                raise Unsupported("no bound is known on the tail of this integrand") from None
            except Imprecise:
                continue
            if beyond.is_finite():
                best = piece._replace(size=size, beyond=beyond)
                if error <= size * arb(2) ** -self.bits:
                    break
        if best is None:
            raise Imprecise("an integral could not be shown to converge")
        return best


def _cuts(bits: int) -> Iterator[int]:
    """Base-2 logarithms of the places at which to try cutting a tail off."""
    log_cut = 1
    while log_cut < 64 * bits:
        yield log_cut
        log_cut += 1 if log_cut < 6 else log_cut // 2


def _power_part(scale: Scale, scales: Scales) -> tuple[arb | None, bool]:
    """The power of u in a scale, or None if something faster leads; and whether that is all there is."""
    parts = scales.parts(scale)
    slow = all(isinstance(base, int) and base >= 1 for base, _ in parts[:1])
    power = scales.enclose(dict(parts).get(1, S.Zero)).ball
    return power if slow else None, all(base == 1 for base, _ in parts)


def _scale_beyond(scale: Scale, scales: Scales) -> Interval:
    """The integral of a scale from the cut to oo."""
    power, pure = _power_part(scale, scales)
    if power is not None and not power < -1:
        raise Imprecise("an integral could not be shown to converge")
    if pure and power is not None:
        return Interval.around(scales.start ** (power + 1) / -(power + 1))
    # Compare it with 1/u^p, for a p > 1 that leaves the quotient falling.
    p = S(2) if power is None else 1 + as_rational((-(power + 1) / 8).lower())
    excess = scales.enclose(p - 1).ball
    return scales.span(product(scale, power_of_u(p))) * Interval.around(scales.start**-excess / excess) * UNIT


def _integral_beyond(germ: Germ, germs: Germs) -> tuple[arb, arb]:
    """The integral from the cut to oo, and the part of its error that a later cut would shrink."""
    scales = germs.scales
    if germ.terms and 0 not in germs.signs(germ):
        power, pure = _power_part(germ.leading, scales)
        if scales.growth(germ.leading) > 0 or power is not None and (power > -1 or pure and power >= -1):
            raise NoValue("an integral diverges")
    total, error = arb(0), arb(0)
    for position, (scale, size) in enumerate(germs.loosened(germ)):
        part = (size * _scale_beyond(scale, scales)).ball
        total += part
        if position == len(germ.terms) or not _power_part(scale, scales)[1]:
            error += part.abs_upper()
    return total, error


def _require_values(integrand: _Body, start: arb, end: arb) -> None:
    """Raise NoValue if the integrand has none on one of a few short stretches inside the range."""
    if start.is_finite() and end.is_finite():
        for n in range(4 * _SAMPLES):
            x = start + (end - start) * arb((n + 0.5) / (4 * _SAMPLES), _WIDE)
            try:
                if start < x < end:
                    integrand.at(x)
            except Imprecise:
                continue
