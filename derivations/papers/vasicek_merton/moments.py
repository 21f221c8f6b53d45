"""The mean and variance of the loss, and the loss given default: Propositions 5 and 6."""

from sympy import Expr, exp, log, sqrt

from derivations import And, Eq, Lt, Ne, Phi, Phi2, expectation, limit, phi, use
from derivations.papers.vasicek_merton.lemma_1 import g_negative
from derivations.papers.vasicek_merton.loan import L, d_minus, leverage, spot
from derivations.papers.vasicek_merton.model import (
    PD,
    ELoss,
    M,
    R,
    Rc,
    Var,
    alpha,
    c,
    d,
    lgd,
    rho,
    s,
    sigma_T,
    st,
    t,
    u,
    w,
    z,
)


def term(s: Expr) -> Expr:
    return Phi((s + sqrt(rho) * z) / sqrt(1 - rho))


d.claim("eq-8", Eq(expectation(term(s), z), Phi(s)))
d.claim("eq-9", Eq(expectation(term(s) * term(t), z), Phi2(s, t, rho)))

loss = M(u, w, st)
mean = expectation(loss, z)
d.claim("prop-5.mean", And(Eq(mean, ELoss), Eq(ELoss, PD * (1 - w * Rc))), text="The expected loss.")

# The second moment, from loss = Phi(u) - w recovery.
recovery = spot * Phi(u - st)
plain, cross, square = (expectation(product, z) for product in (Phi(u) ** 2, Phi(u) * recovery, recovery**2))
d.claim("eq-18", Eq(expectation(loss**2, z), plain - 2 * w * cross + w**2 * square), text="Three integrals.")
shift = sqrt(rho) * sigma_T
d.claim(
    "eq-18/square",
    Eq(square, leverage**2 * exp(shift**2) * expectation(Phi(u - st).subs(z, z + 2 * shift) ** 2, z)),
    text="A shift of 2 sqrt(rho) sigma_T reduces one to (9).",
)
d.claim(
    "eq-18/cross",
    Eq(cross, leverage * expectation((Phi(u) * Phi(u - st)).subs(z, z + shift), z)),
    text="A shift of sqrt(rho) sigma_T reduces another.",
)
d.claim("eq-10", Eq(expectation(loss**2, z) - mean**2, Var), text="The variance of the loss.")
d.claim("eq-10/vasicek", Eq(Var.subs(w, 0), Phi2(c, c, rho) - PD**2))
d.claim("mean.bound", Lt(ELoss, PD), assuming=w > 0)

d.claim("eq-11", Eq(mean / PD, lgd), text="The loss given default is free of rho.")
lgd_given_z = 1 - w * R(u, st)
d.claim("lgd.average/weighted", Eq(expectation(Phi(u) * lgd_given_z, z) / PD, lgd))
d.claim(
    "lgd.average/plain",
    Ne(expectation(lgd_given_z, z), lgd),
    at={PD: "0.01", rho: "0.2", w: 1, sigma_T: "0.5"},
)
d.note(
    "lgd.average",
    "Averaging LGD over z gives (11) only with the default rates as weights; the plain mean differs.",
)

RR = R(-d_minus, sigma_T)
d.erratum(
    "rem-5.d",
    printed=Eq(RR, L * Phi((log(L) - sigma_T**2 / 2) / sigma_T) / Phi((log(L) + sigma_T**2 / 2) / sigma_T)),
    corrected=Eq(RR, L * Phi(-(log(L) + sigma_T**2 / 2) / sigma_T) / Phi(-d_minus)),
    text="Merton's recovery rate, L Phi(-d_+)/Phi(-d_-).",
    severity="slip",
    impact="d_- and d_+ hold + ln L. The remark's conclusion is right.",
)
d.claim(
    "rem-5.rr",
    And(Eq(leverage, phi(c) / phi(c - sigma_T)), Eq(leverage * Phi(c - sigma_T) / PD, Rc)),
    text="At w = 1 the recovery rate is Merton's.",
)

d.claim("prop-6.limits", And(Eq(limit(lgd, PD, 0, "+"), 1 - w), Eq(limit(lgd, PD, 1, "-"), 1)))
d.claim("prop-6.monotone", d.increasing(lgd, PD), assuming=w > 0, by=use(g_negative, {alpha: sigma_T}))
d.claim("prop-6.monotone/volatility", d.increasing(lgd, sigma_T), assuming=w > 0)

d.note("fig-4", "The paper does not give w. By Proposition 6 any w > 0 shows the same.")
figure = d.figure("fig-4", "Loss given default for T = 1, at our w = 1.", x=(PD, 0, 1), y="LGD", at={w: 1})
for volatility in ("0.2", "0.5", "0.75"):
    figure.curve(lgd, f"sigma = {volatility}", at={sigma_T: volatility})
