"""Guesses at an antiderivative. Nothing here is trusted: each guess is differentiated before it is used."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    Function,
    Integral,
    Piecewise,
    S,
    Symbol,
    Tuple,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    cancel,
    cos,
    exp,
    ff,
    integrate,
    log,
    preorder_traversal,
    sin,
    sqrt,
    tan,
)

from symbolic.core.applied import Head, Root, Unspecified
from symbolic.core.binding import substitute
from symbolic.core.budget import budget
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.integrals.terms import polynomial, power_and_exponent, terms_of
from symbolic.limits.cases import Signs, is_finite
from symbolic.limits.regularity import SMOOTH_EVERYWHERE

_SYMPY_SECONDS = 0.8
_MOST_TO_CANCEL = 20

_TABLE = {
    sin: lambda u: -cos(u),
    cos: sin,
    log: lambda u: u * log(u) - u,
    phi: Phi,
    Phi: lambda u: u * Phi(u) + phi(u),
    Phi_inv: lambda u: -phi(Phi_inv(u)),
}


def own_guess(integrand: Expr, t: Symbol, signs: Signs, depth: int = 2) -> Expr | None:
    """From a table and by spotting the chain rule. The argument of a logarithm may have the wrong sign."""
    if (whole := _of_term(integrand, t, signs, depth)) is not None:
        return whole
    terms = terms_of(integrand, t)
    if integrand in terms:
        return None
    guesses = [own_guess(term, t, signs, depth) for term in terms]
    if any(guess is None for guess in guesses):
        return None
    return Add(*(weight * guess for weight, guess in zip(terms.values(), guesses, strict=True)))


def _of_term(term: Expr, t: Symbol, signs: Signs, depth: int) -> Expr | None:
    if t not in term.free_symbols:
        return term * t
    power, exponent, others = power_and_exponent(term, t)
    if not others and exponent is S.Zero:
        return log(t) if signs.vanishes(power + 1) else t ** (power + 1) / (power + 1)
    line = polynomial(exponent, t, 1)
    if not others and line and power.is_Integer and power >= 0:
        if signs.vanishes(line[1]):
            return exp(line[0]) * t ** (power + 1) / (power + 1)
        parts = ((-1) ** k * ff(power, k) * t ** (power - k) / line[1] ** (k + 1) for k in range(power + 1))
        return exp(exponent) * Add(*parts)
    if term.func in _TABLE and term.args[0] == t:
        return _TABLE[term.func](t)
    if isinstance(term, Unspecified) and (primitive := lowered(term, t)):
        return primitive
    return _by_chain_rule(term, t, signs, depth) if depth else None


def lowered(derivative: Unspecified, t: Symbol) -> Expr | None:
    """The function of which this is the derivative in t, if t stands alone as one argument."""
    moving = [n for n, argument in enumerate(derivative.arguments) if t in argument.free_symbols]
    if len(moving) != 1 or derivative.arguments[moving[0]] != t or not derivative.orders[moving[0]]:
        return None
    position = moving[0]
    parameters, _, inside = derivative.head.parts
    orders = (order - (n == position) for n, order in enumerate(derivative.orders))
    return derivative.func(
        Head(derivative.name, Tuple(parameters, Tuple(*orders), inside)), *derivative.arguments
    )


def inner_functions(term: Expr, t: Symbol) -> Iterator[Expr]:
    """Parts that might be the inside of a composition, the larger first."""
    walk = preorder_traversal(term)
    for part in walk:
        if isinstance(part, Integral | Root):
            walk.skip()
        elif isinstance(part, Expr) and part not in (term, t) and t in part.free_symbols:
            yield part


def outer_function(term: Expr, t: Symbol, inner: Expr, u: Symbol) -> Expr | None:
    """q(u) such that the term is q(inner) times the derivative of inner."""
    slope = inner.diff(t)
    if slope is S.Zero:
        return None
    outer = (term.xreplace({inner: u}) / slope.xreplace({inner: u})).powsimp(combine="exp")
    if (line := polynomial(inner, t, 1)) is not None:
        return substitute(outer, {t: (u - line[0]) / line[1]})
    if t in outer.free_symbols and outer.count_ops() <= _MOST_TO_CANCEL:
        outer = cancel(outer).xreplace({inner: u})
    return None if t in outer.free_symbols else outer


def _by_chain_rule(term: Expr, t: Symbol, signs: Signs, depth: int) -> Expr | None:
    u = Dummy(real=True)
    for inner in list(dict.fromkeys(inner_functions(term, t)))[:6]:
        if (outer := outer_function(term, t, inner, u)) is not None:
            weight, outer = outer.as_independent(u, as_Add=False)
            if (guess := own_guess(outer, u, signs, depth - 1)) is not None:
                return weight * substitute(guess, {u: inner})
    return None


def sympy_guess(integrand: Expr, t: Symbol, signs: Signs) -> Expr | None:
    if integrand.has(Unspecified, Root, Integral, Phi, Phi_inv, Phi2, Psi, phi):
        return None
    # Told which parameters are positive, SymPy writes atan where it would write complex logarithms.
    positive = frozenset(s for s in integrand.free_symbols - {t} if signs.evident(s) == 1)
    return _asked(integrand, t, positive)


@lru_cache(maxsize=256)
def _asked(integrand: Expr, t: Symbol, positive: frozenset[Symbol]) -> Expr | None:
    twins = {symbol: Dummy(symbol.name, positive=True) for symbol in sorted(positive, key=str)}
    # It is only a guess, so no failure of SymPy's matters.
    with budget(_SYMPY_SECONDS), suppress(Exception):
        guess = integrate(integrand.xreplace(twins), t, conds="none", meijerg=False)
        guess = guess.replace(Piecewise, lambda *pieces: pieces[0][0])
        guess = guess.replace(asin, lambda u: atan(u / sqrt(1 - u**2))).rewrite(asinh, acosh, atanh, log)
        known = all(isinstance(part, (*SMOOTH_EVERYWHERE, log, tan, Abs)) for part in guess.atoms(Function))
        if known and is_finite(guess) and not guess.has(Integral):
            return guess.xreplace({twin: symbol for symbol, twin in twins.items()})
    return None
