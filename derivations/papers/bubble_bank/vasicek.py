"""The general results under Vasicek's law, the Basel standard of Section 2, and the quantities."""

from sympy import Expr, oo, sqrt

from derivations import And, Eq, Iff, Phi, Phi_inv, exact, limit, use
from derivations.models import vasicek
from derivations.papers.bubble_bank import equiprobability, model, optimum, statics, zones
from derivations.papers.bubble_bank.lemma_1 import VASICEK, cdf, largest_pd, lawful, pdf, specialised
from derivations.papers.bubble_bank.model import (
    E0,
    PD,
    E,
    R,
    d,
    k,
    paper,
    profitable,
    r,
    r0,
    r2,
    rho,
    rt,
    threshold,
    z,
)

p, q = paper.symbols("p q", "(0, 1)")
MARKET = [r, R, d, PD, rho]


def under_vasicek(expr: Expr) -> Expr:
    return paper.specialize(expr, VASICEK)


Ret, ret = under_vasicek(model.Ret), under_vasicek(model.ret)
LOSS = {"x": z, "PD": PD, "rho": rho}
paper.define("cdf", cdf, args=LOSS, source="equation (1.7)")
paper.define("pdf", pdf, args=LOSS, source="equation (1.8)")
paper.define("Ret", Ret, args=LOSS, source="equation (1.2)")
paper.define("quantile", vasicek.quantile(q, PD, rho), args=[q, PD, rho], source="equation (2.1)")
d_S = paper.define("d_S", under_vasicek(model.d_S), source="equation (1.3)")

zone = paper.classify(
    "zone",
    {
        "autarchy": rt < R,
        "self-constrained": And(profitable, d * Ret.subs(z, E0) > E0 - PD),
        "bubble": And(profitable, d * Ret.subs(z, E0) <= E0 - PD),
    },
)
in_S = [zone["self-constrained"], PD <= largest_pd]
k_star = paper.implicit(
    "k_star",
    under_vasicek(optimum.G_k),
    k,
    args=MARKET,
    assuming=in_S,
    source="equation (1.5)",
    id="vasicek.thm-1",
    by=specialised("eq-1.5"),
    text="Theorem 1 under Vasicek's law.",
)
default_probability = paper.define(
    "default_probability", 1 - cdf.subs(z, threshold(k_star)), source="equation (1.9)"
)
for parameter in MARKET:
    paper.define(f"dk_d{parameter}", k_star.diff(parameter), args=MARKET, source="Proposition 1")
for parameter, general in statics.ratio_signs.items():
    paper.claim(
        f"vasicek.prop-1/{parameter}",
        k_star.diff(parameter) > 0 if statics.DIRECTION[parameter] > 0 else k_star.diff(parameter) < 0,
        assuming=in_S,
        by=specialised(general),
        text=f"Proposition 1 under Vasicek's law: the response of k* to {parameter}.",
    )
paper.claim(
    "vasicek.prop-2/monotone",
    paper.increasing(d_S, r, between=(r0, oo)),
    assuming=PD <= largest_pd,
    by=specialised(zones.rises),
    text="Proposition 2 under Vasicek's law: d_S rises.",
)
paper.claim(
    "vasicek.prop-2/limit",
    Eq(limit(d_S, r, oo), oo),
    assuming=PD <= largest_pd,
    by=specialised(zones.diverges),
    text="Proposition 2 under Vasicek's law: d_S grows without bound.",
)
paper.claim(
    "vasicek.thm-2",
    under_vasicek(equiprobability.d_p.subs(E, model.E2) > equiprobability.d_p),
    assuming=[PD <= largest_pd, profitable, E >= E0, model.E2 > E],
    by=specialised("thm-2.part-3-order"),
    text="The order of the curves of Theorem 2 under Vasicek's law.",
)

paper.claim(
    "fig-1.ends/uncorrelated",
    Eq(limit(d_S, rho, 0, "+"), oo),
    assuming=profitable,
    text="d_S passes every haircut as rho tends to 0, so each arc of Figure 1 ends.",
)
paper.claim(
    "fig-1.ends/correlated",
    Eq(limit(d_S, rho, 1, "-"), oo),
    assuming=profitable,
    text="Likewise as rho tends to 1.",
)
no_capital = limit(1 - cdf.subs(z, threshold(k)), k, 0, "+")
paper.erratum(
    "p.bubble",
    printed=Eq(no_capital, 1 - vasicek.quantile(E0, PD, rho)),
    corrected=Eq(no_capital, 1 - cdf.subs(z, E0)),
    counterexample={r: "0.15", R: "0.05", PD: "0.075", rho: "0.9"},
    text="With k* = 0, the probability of failure is 1 - F^-1(E0).",
    severity="slip",
    impact="It is 1 - F(E0), which is what Figure 2 draws.",
)

basel = exact("0.001")
VaR = paper.define("VaR", vasicek.quantile(1 - basel, PD, rho), source="equation (2.1)")
d_p = under_vasicek(equiprobability.d_p)
paper.define(
    "d_p", d_p.subs(E, vasicek.quantile(1 - p, PD, rho)), args=[p, r, R, PD, rho], source="equation (A.3)"
)
d_B = paper.define("d_B", d_p.subs(E, VaR), source="equation (2.2)")

printed_VaR = Phi(sqrt(rho / (1 - rho)) * Phi_inv(1 - basel) + Phi_inv(PD) / sqrt(1 - rho))
paper.claim(
    "eq-2.1", Eq(cdf.subs(z, printed_VaR), 1 - basel), text="The value at risk is the 99.9% quantile."
)
quantile_order = paper.claim(
    "basel.quantile",
    Iff(1 - cdf.subs(z, E) <= basel, VaR <= E),
    text="A threshold is safe enough when it reaches VaR.",
)
paper.claim(
    "basel.kbar",
    Iff(1 - cdf.subs(z, threshold(k)) <= basel, k >= (VaR - E0) / (1 - E0)),
    by=use(quantile_order, {E: threshold(k)}),
    text="The least capital ratio that meets Basel III.",
)
paper.claim(
    "eq-2.2",
    Iff(threshold(k_star) >= VaR, d >= d_B),
    assuming=[*in_S, VaR > E0],
    by=specialised(equiprobability.least_haircut, {E: VaR}),
    text="d_B is the least haircut at which the bank's own choice meets Basel III.",
)
paper.claim("eq-2.2/start", Eq(d_B.subs(r, r0), 0), assuming=VaR > PD, text="d_B(r0) = 0.")
paper.erratum(
    "d-b.monotone",
    printed=d_B < d_B.subs(r, r2),
    assuming=[profitable, r2 > r],
    provided=E0.subs(r, r2) < VaR,
    counterexample={r: "0.8", r2: 1, R: "0.1", PD: "0.04", rho: "0.2"},
    by=[lawful, use(equiprobability.rises, {**VASICEK, E: VaR})],
    text="d_B strictly increases in r.",
    severity="edge",
    impact="It has a pole, but only where E0 exceeds VaR and Basel III binds no bank. The rest stands.",
)
