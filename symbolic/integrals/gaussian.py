"""Integrals against the normal density: moments, tilting, truncation, and products of Phi."""

from sympy import Add, Expr, Mul, S, Symbol, erf, erfc, exp, expand, factor, pi, sqrt

from symbolic.algebra.normal_form import simplified
from symbolic.core.binding import substitute
from symbolic.core.special import Phi, Phi2, Psi, phi
from symbolic.integrals.span import Span
from symbolic.integrals.terms import polynomial, power_and_exponent, terms_of
from symbolic.limits.cases import INFINITIES, Signs, Unknown

Line = tuple[Expr, Expr]
"""The a and b of a factor Phi(a + b z)."""


def gaussian_integral(integrand: Expr, span: Span, signs: Signs) -> Expr:
    """For sums of t^n exp(a concave quadratic) times factors Phi(a + b t). The range may run either way."""
    t = span.variable
    for kind, meaning in _IN_TERMS_OF_PHI.items():
        integrand = integrand.replace(
            lambda node, kind=kind: isinstance(node, kind) and node.has(t),
            lambda node, meaning=meaning: meaning(node.args[0]),
        )
    return Add(*(weight * _of_term(term, span, signs) for term, weight in terms_of(integrand, t).items()))


_IN_TERMS_OF_PHI = {
    erf: lambda u: 2 * Phi(sqrt(2) * u) - 1,
    erfc: lambda u: 2 * Phi(-sqrt(2) * u),
    Psi: lambda u: Phi(u) / phi(u),
    phi: lambda u: exp(-(u**2) / 2) / sqrt(2 * pi),
}


def _of_term(term: Expr, span: Span, signs: Signs) -> Expr:
    t = span.variable
    power, exponent, others = power_and_exponent(term, t)
    quadratic = polynomial(exponent, t, 2)
    lines = [line for other in others for line in _lines(other, t)]
    if quadratic is None or quadratic[2] is S.Zero or not (power.is_Integer and power >= 0) or len(lines) > 2:
        raise Unknown
    constant, tilt, precision = quadratic[0], quadratic[1], factor(-2 * quadratic[2])
    if signs.of(precision) != 1:
        raise Unknown

    def neat(expr: Expr) -> Expr:
        return expr if expr.is_Atom else simplified(expr, signs.goal, signs.prover)

    # Complete the square: with t = mean + spread * z, the exponential is a multiple of phi(z).
    mean, spread = neat(tilt / precision), _root(1 / precision, signs)
    height = sqrt(2 * pi) * exp(neat(expand(constant + tilt * mean / 2)))
    ends = [end if end in INFINITIES else (end - mean) / spread for end in (span.low, span.high)]
    standard = Span(t, *ends)
    lines = [(a + b * mean, b * spread) for a, b in lines]
    weights = polynomial((mean + spread * t) ** power, t, int(power))
    if weights is None:
        raise Unknown
    moments = (weight * _moment(n, lines, standard, signs) for n, weight in enumerate(weights) if weight != 0)
    return height * spread * Add(*moments)


def _lines(factor: Expr, t: Symbol) -> list[Line]:
    base, count = factor.as_base_exp()
    line = polynomial(base.args[0], t, 1) if isinstance(base, Phi) else None
    if line is None or count not in (1, 2):
        raise Unknown
    return [(line[0], line[1])] * int(count)


def _root(positive: Expr, signs: Signs) -> Expr:
    """The square root, taken factor by factor where their signs are plain."""
    roots, rest = [], []
    for part in Mul.make_args(factor(positive)):
        base, power = part.as_base_exp()
        direction = signs.evident(base) if power.is_Integer else None
        if direction:
            roots.append((direction * base) ** (power / 2))
        rest.append(S(direction) ** power if direction else part)
    return Mul(*roots) * sqrt(Mul(*rest))


def _moment(n: int, lines: list[Line], span: Span, signs: Signs) -> Expr:
    """The integral of z^n phi(z) times the factors. By parts, since z phi(z) is -phi'(z)."""
    if n == 0:
        return _probability(lines, span, signs)
    z = span.variable
    rest = z ** (n - 1) * Mul(*(Phi(a + b * z) for a, b in lines))
    low, high = (
        0 if end in INFINITIES else substitute(rest * phi(z), {z: end}) for end in (span.low, span.high)
    )
    return low - high + gaussian_integral(rest.diff(z) * phi(z), span, signs)


def _probability(lines: list[Line], span: Span, signs: Signs) -> Expr:
    """Phi(a + b z) is the chance that (Y - b z)/h < a/h, where h = sqrt(1 + b^2) makes that standard."""
    low, high = span.low, span.high
    if not lines:
        return Phi(-low) if high is S.Infinity else Phi(high) - Phi(low)
    norms = [_root(1 + b**2, signs) for _, b in lines]
    levels = [a / h for (a, _), h in zip(lines, norms, strict=True)]
    loadings = [b / h for (_, b), h in zip(lines, norms, strict=True)]
    if len(lines) == 1:
        if high is S.Infinity:
            return Phi2(-low, levels[0], loadings[0])
        return Phi2(high, levels[0], -loadings[0]) - Phi2(low, levels[0], -loadings[0])
    if (low, high) != (S.NegativeInfinity, S.Infinity):
        raise Unknown
    return Phi2(*levels, Mul(*loadings))
