"""The normal distribution's functions on balls, with relative accuracy in the tails."""

from flint import acb, arb, ctx

from numeric.balls.precision import with_precision
from numeric.balls.quadrature import integrate

_HALF = arb(0.5)
# Far enough out, Arb's erfc only returns a bound.
_FAR_LEFT = arb(-(2**20))
# Past this many bits of cancellation, integrating from rho = -1 is cheaper than raising the precision.
_BEARABLE_LOSS = 48


def cdf(x: arb) -> arb:
    if x < _FAR_LEFT:
        return density(x) * mills(x)
    return (-x * _HALF.sqrt()).erfc() * _HALF


def density(x: arb) -> arb:
    return (-x * x * _HALF).exp() * (2 * arb.pi()).rsqrt()


def quantile(p: arb) -> arb:
    if p > _HALF:
        return (2 * (1 - p)).erfcinv() * _HALF.rsqrt()
    return -(2 * p).erfcinv() * _HALF.rsqrt()


def mills(x: arb) -> arb:
    """Phi/phi. Far to the left, Kummer's U avoids a quotient of two numbers that are hard to pin down."""
    if x < 0 and x * x > 4 * ctx.prec:
        return (x * x * _HALF).hypgeom_u(_HALF, _HALF) * _HALF.sqrt()
    return cdf(x) / density(x)


def bivariate_cdf(s: arb, t: arb, rho: arb) -> arb:
    """Phi2, for -1 < rho < 1, by integrating its derivative in rho, which is positive."""
    if not (s.is_finite() and t.is_finite()):
        return arb(_HALF, _HALF)
    if max(s.rad(), t.rad(), rho.rad()) > 2.0**-20:
        # It increases in each argument, so two corners bound it.
        low, high = (_bivariate(end(s), end(t), end(rho)) for end in (arb.lower, arb.upper))
        return low.union(high)
    return _bivariate(s, t, rho)


def _bivariate(s: arb, t: arb, rho: arb) -> arb:
    if rho.is_zero():
        return cdf(s) * cdf(t)
    smaller, larger = (s, t) if s.mid() < t.mid() else (t, s)
    most, spare = cdf(smaller), cdf(-larger)
    # Frechet's bounds, where they already meet or the precision could not do better.
    if spare < most * arb(2) ** -ctx.prec or smaller < -(arb(2) ** (ctx.prec // 4)):
        return most.union((most - spare).max(0))
    if rho.mid() >= 0:
        return cdf(s) * cdf(t) + _mass(s, t, arb(0), rho.atanh())
    # Roughly the bits lost in subtracting from the independent case. It only chooses the route.
    joint = (s * s + t * t - 2 * rho * s * t) / (1 - rho * rho) if s < rho * t and t < rho * s else arb(0)
    loss = float(joint - s.min(0) ** 2 - t.min(0) ** 2) * 0.73 if joint > 0 else 0.0
    loss = max(loss, 0) - float((1 + rho).log())
    if loss < _BEARABLE_LOSS:
        bits = ctx.prec + int(loss) + 8
        return with_precision(bits, lambda: cdf(s) * cdf(t) - _mass(s, t, rho.atanh(), arb(0)))
    opposed = arb(0) if s + t <= 0 else (most - spare).max(0)
    return opposed + _mass(s, t, None, rho.atanh())


def _mass(s: arb, t: arb, low: arb | None, high: arb) -> arb:
    """The growth of Phi2 as v = atanh(rho) goes from `low` (None is -oo) to `high`.

    The slope in v is exp(-max(s^2, t^2)/2 - w^2) / (2 pi cosh v), where w = a exp(-v) - b exp(v) falls.
    Only a window of v is integrated; outside it w^2 is large, and 1/(pi cosh v) has mass 1 in all.
    """
    a, b = abs(s + t) / arb(8).sqrt(), abs(s - t) / arb(8).sqrt()

    def w(v: arb) -> arb:
        return a * (-v).exp() - b * v.exp()

    depth = arb(ctx.prec + 8) * 0.7
    floor = w(high).max(0) if low is None else w(high).max(-w(low)).max(0)
    floor = (floor * floor).mid()
    reach = (floor + depth + abs(high) + (1 + floor + a * b).log()).sqrt()
    spread = reach + (reach * reach + 4 * a * b).sqrt()
    left, right, omitted = (2 * a / spread).log().mid(), (spread / (2 * b)).log().mid(), arb(0)
    if right.is_finite() and right < high and (low is None or right > low) and w(right) < 0:
        high, omitted = right, (floor - w(right) ** 2).exp()
    if low is None:
        low = (high.min(0) - depth - (1 + floor).log()).mid()
        omitted += low.exp() * ((floor - w(low) ** 2).exp() if w(low) > 0 else floor.exp())
    if left.is_finite() and low < left < high and w(left) > 0:
        low, omitted = left, omitted + (floor - w(left) ** 2).exp()

    def slope(v: acb, _: bool) -> acb:
        # Meromorphic, so the analytic flag needs no answer: a pole gives a ball that is not finite.
        up, down = v.exp(), (-v).exp()
        gap = a * down - b * up
        return (floor - gap * gap).exp() / (up + down)

    size = ((high - low).min(1) / (1 + floor + (a * b).upper().sqrt()) * (-abs(high)).exp()).abs_upper()
    inside = integrate(slope, low, high, size * arb(2) ** -ctx.prec) / arb.pi()
    return (inside + arb(0, omitted.abs_upper())) * (-(s * s).max(t * t) * _HALF - floor).exp()
