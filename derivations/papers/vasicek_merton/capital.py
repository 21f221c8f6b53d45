"""Quantiles and capital, against Basel's advanced internal-ratings-based approach: Table 2, (12) and (13)."""

from sympy import oo, sqrt

from derivations import And, Eq, Gt, Iff, Lt, Ne, Phi, Phi_inv, exact, expectation, limit, rounds_to, use
from derivations.models import irb
from derivations.papers.vasicek_merton.density import F_V
from derivations.papers.vasicek_merton.lemma_1 import m_range
from derivations.papers.vasicek_merton.model import (
    F_VM,
    K_B,
    K_VM,
    LGD,
    PD,
    T,
    alpha,
    c,
    d,
    lambda_B,
    q,
    quantile,
    rho,
    sigma_T,
    st,
    u,
    v,
    w,
    x,
    y,
    z,
)
from derivations.papers.vasicek_merton.moments import mean

d.claim("tab-2/vasicek", Eq(F_V.subs(x, Phi(v(q))), q))
d.claim(
    "tab-2",
    Eq(F_VM.subs(x, quantile), q),
    by=use(m_range, {y: v(q), alpha: st}),
    text="The quantile inverts F_VM.",
)
F_B = F_V.subs(x, x / lambda_B)
d.claim("tab-2/basel", Eq(F_B.subs(x, lambda_B * Phi(v(q))), q), assuming=[PD > irb.POLE, lambda_B > 0])

d.claim("lambda.pole", And(Eq(irb.maturity_slope(irb.POLE), exact("2/3")), rounds_to(irb.POLE, "2.927e-6")))
d.claim(
    "lambda.pole/jump",
    And(Eq(limit(lambda_B, PD, irb.POLE, "+"), oo), Eq(limit(lambda_B, PD, irb.POLE, "-"), -oo)),
    assuming=[LGD > 0, T > 1],
    text="There lambda_B jumps from -oo to oo.",
)
d.erratum(
    "lambda.negative",
    printed=Lt(lambda_B, 0),
    assuming=[LGD > 0, PD < exact("2.927e-6"), T > 1],
    provided=T >= exact("2.5"),
    counterexample={LGD: 1, T: "1.5", PD: "1e-8"},
    text="Below its pole lambda_B is negative for every maturity above one year.",
    impact="It holds from T = 2.5. For shorter maturities it is negative just below the pole, "
    "which still makes the point.",
)
d.claim(
    "lambda.negative/corrected-range",
    Iff(lambda_B < 0, (exact("2.5") - T) * irb.maturity_slope(PD) < 1),
    assuming=[LGD > 0, PD < irb.POLE],
    text="Exactly where it is negative below the pole.",
)

d.claim(
    "eq-12-13/basel",
    Eq(K_B, lambda_B * Phi(v(irb.CONFIDENCE)) - expectation(lambda_B * Phi(u), z)),
    assuming=Ne(PD, irb.POLE),
)
d.claim(
    "eq-12-13", Eq(K_VM, quantile.subs(q, irb.CONFIDENCE) - mean), text="Capital is a quantile less the mean."
)

d.claim("rem-6.limit", Eq(limit(K_VM, rho, 0, "+"), 0))
d.erratum(
    "rem-6.monotone",
    printed=d.increasing(K_VM, rho),
    corrected=Iff(Gt(K_VM.subs(w, 0).diff(rho), 0), Phi_inv(irb.CONFIDENCE) + c * sqrt(rho) > 0),
    counterexample={PD: "0.0001", w: "0.5", sigma_T: "0.5"},
    text="Capital increases with the correlation.",
    impact="It fails for a very small PD with a high correlation, where losses retreat beyond the "
    "quantile. The correction gives the exact condition for w = 0.",
)
