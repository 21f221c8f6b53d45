"""The law of the loss, its density at the ends (Lemma 2), and the equation (7) for its critical points."""

from typing import Any

from sympy import Expr, Rational, exp, oo, sqrt

from derivations import And, Eq, Gt, Iff, Lt, Ne, Phi, Psi, integral, limit, phi, use
from derivations.models import vasicek
from derivations.papers.vasicek_merton.lemma_1 import m_range
from derivations.papers.vasicek_merton.model import (
    F_VM,
    PD,
    M,
    M_inv,
    N,
    a,
    alpha,
    b,
    c,
    d,
    f_VM,
    fhat,
    gamma,
    h0,
    rho,
    sigma_T,
    st,
    u,
    w,
    x,
    y,
    y0,
    z,
    z_of_x,
)

half = Rational(1, 2)
F_V, f_V = vasicek.cdf(x, PD, rho), vasicek.pdf(x, PD, rho)


def ends(density: Expr, at_0: Any, at_1: Any) -> Any:
    return And(Eq(limit(density, x, 0, "+"), at_0), Eq(limit(density, x, 1, "-"), at_1))


threshold = b - a * z_of_x
ordered = d.claim("cdf/order", Iff(M(y, w, alpha) < x, y < M_inv))
d.claim(
    "cdf/event",
    Iff(M(u, w, st) < x, z > threshold),
    by=use(ordered, {y: u, alpha: st}),
    text="The loss is below x when z is above a threshold.",
)
d.claim("cdf", Eq(integral(phi(z), z, threshold, oo), F_VM), text="That has the probability F_VM(x).")
d.claim("cdf/density", Eq(F_VM.diff(x), f_VM), text="f_VM is its derivative.")
d.claim(
    "cdf/vasicek", And(Eq(F_VM.subs(w, 0), F_V), Eq(f_VM.subs(w, 0), f_V)), text="w = 0 is Vasicek's law."
)
d.claim(
    "eq-6",
    Eq(F_VM.diff(x).subs(x, M(z, w, st)), fhat),
    by=use(m_range, {y: z, alpha: st}),
    text="The density at the loss M(z).",
)

# Lemma 2.
at_0 = limit(f_VM, x, 0, "+")
even = at_0.subs(rho, half)
d.claim("lem-2.at-0/low", Eq(at_0, 0), assuming=[w > 0, rho < half])
d.claim("lem-2.at-0/high", Eq(at_0, oo), assuming=[w > 0, rho > half])
d.claim("lem-2.at-0-half/low", Eq(even, oo), assuming=[w > 0, PD < half])
d.claim("lem-2.at-0-half/high", Eq(even, 0), assuming=[w > 0, PD > half])
d.claim("lem-2.at-0-half/even", Eq(even.subs(PD, half), 1 / (1 - w)), assuming=[w > 0, w < 1])
d.claim("lem-2.at-0-half/merton", Eq(even.subs({PD: half, w: 1}), oo))
d.claim("lem-2.at-1", Eq(limit(f_VM, x, 1, "-"), 0), assuming=w > 0)

ratio = (a * b + st - a**2 * z) / (st - (1 - w) * z)
d.claim("lem-2.ratio", Eq(limit(ratio, z, -oo), a**2 / (1 - w)), assuming=w < 1)
d.claim("lem-2.ratio/merton", Eq(limit(ratio.subs(w, 1), z, -oo), oo))
printed, corrected = (
    limit(a * exp(-(b**2) / 2) * ratio * exp(-(a**2 - 1) * z**2 / 2 + sign * a * b * z), z, -oo)
    for sign in (-1, 1)
)
d.erratum(
    "lem-2.exponent",
    printed=Eq(limit(fhat, z, -oo), printed),
    corrected=Eq(limit(fhat, z, -oo), corrected),
    assuming=w > 0,
    counterexample={rho: half, PD: "0.1", w: half, sigma_T: 1},
    text="The density at 0, by l'Hopital's rule.",
    severity="slip",
    impact="The term is + a b z. Lemma 2 is right as stated.",
)
d.erratum(
    "a2-minus-1",
    printed=Eq(a**2 - 1, (1 - 2 * rho) / (1 - rho)),
    corrected=Eq(a**2 - 1, (1 - 2 * rho) / rho),
    severity="slip",
    impact="The denominator is rho. Only the sign is used.",
)
d.claim("ab", Eq(a * b, sqrt(1 - rho) * c / rho))
d.claim("vasicek.ends/low", ends(f_V, 0, 0), assuming=rho < half)
d.claim("vasicek.ends/high", ends(f_V, oo, oo), assuming=rho > half)

# Critical points.
H = w * st * (st + a * b - a**2 * z) * Psi(z - st) + (1 - w) * (a * b - (a**2 - 1) * z) - w * st
d.claim(
    "h",
    Eq(fhat.diff(z), a * exp(z**2 / 2 - (a * z - b) ** 2 / 2) * H / N**2),
    text="The slope has the sign of H.",
)

mode = Phi(sqrt(1 - rho) * c / (1 - 2 * rho))
below, above = (0, mode), (mode, 1)
d.claim(
    "rem-2",
    And(d.roots(f_V.diff(x), x, 1), Eq(f_V.diff(x).subs(x, mode), 0)),
    assuming=Ne(rho, half),
    text="Vasicek's density has one critical point.",
)
d.claim(
    "rem-2/maximum",
    And(d.increasing(f_V, x, between=below), d.decreasing(f_V, x, between=above)),
    assuming=rho < half,
)
d.claim(
    "rem-2/minimum",
    And(d.decreasing(f_V, x, between=below), d.increasing(f_V, x, between=above)),
    assuming=rho > half,
)

eq_7 = (y - y0) * Psi(y) - ((y - y0) * h0 - gamma)  # its left side less its right
Y0 = ((2 * rho - 1) * sigma_T + c) / sqrt(1 - rho)
H0 = (1 - w) * (2 * rho - 1) / (w * sigma_T * (1 - rho) ** Rational(3, 2))
Gamma = rho / (1 - rho) * (1 - (1 - w) * Y0 / (w * st))
parameters = {y0: Y0, h0: H0, gamma: Gamma}

d.claim(
    "eq-7",
    Eq(H, -w * st * a**2 * eq_7.subs({y: z - st, **parameters})),
    assuming=w > 0,
    text="H is a negative multiple of the gap between the two sides of (7).",
)
d.erratum(
    "rem-3",
    printed=Iff(d.roots(Psi(y) - h0, y, 1), Lt(h0, 0)),
    corrected=Iff(d.roots(Psi(y) - h0, y, 1), Gt(h0, 0)),
    counterexample={h0: -1},
    text="For gamma = 0, when (7) has the root Psi^-1(h0) besides y0.",
    severity="slip",
    impact="The condition is h0 > 0. The two roots merge if h0 = Psi(y0): see Proposition 4.",
)
