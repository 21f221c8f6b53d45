"""Equation (6): how the optimal loan rate answers the firm's price.

The paper's partial derivatives in P hold Q and the slope of demand fixed: the demand curve shifts upward.
"""

from derivations import Eq, Iff, Phi, exact, phi
from derivations.models import options
from derivations.papers.capped_call.conditions import (
    L_R,
    Q_L,
    RESPONSES,
    W,
    Y,
    claim,
    discount,
    dV,
    dX,
    dZ,
    funded,
    m,
    marginal,
    stationary,
)
from derivations.papers.capped_call.model import (
    R_L,
    P,
    Q,
    V,
    X,
    Z,
    a1,
    a2,
    d1,
    d2,
    delta,
    e,
    net_loan_positive,
    paper,
    sigma,
    sigma_f,
)

paper.claim(
    "eq-6-da",
    Eq(a1.diff(P), 1 / (sigma_f * P)) & Eq(a2.diff(P), 1 / (sigma_f * P)) & (a1.diff(P) > 0),
    text="The put moves out of the money as the price rises.",
)

d1_P, dV_P, cross = funded(d1).diff(P), dV.diff(P), marginal.diff(P)
bracket = Q * Phi(a1) + P * Q * phi(a1) * a1.diff(P) - X * e * phi(a2) * a2.diff(P)
paper.erratum(
    "eq-6-dd1",
    printed=Eq(d1_P, -(bracket + Q) / (sigma * V)),
    corrected=Eq(d1_P, -(bracket - Q) / (sigma * V)) & Eq(d1_P, Q * Phi(-a1) / (sigma * V)) & (d1_P > 0),
    assuming=funded(Z) > 0,
    counterexample=W,
    by=net_loan_positive,
    text="The slope of d1 in the price.",
    impact="The last term is -Q, which makes the slope positive. The tables do not use the formula.",
)
paper.erratum(
    "eq-6-d2V",
    printed=Eq(
        dV_P,
        -(Q_L * L_R * Phi(a1) + m * phi(a1) * a1.diff(P) - Y - X * e * phi(a2) * a2.diff(P))
        + Q_L * L_R * L_R,
    ),
    corrected=Eq(dV_P, Q_L * L_R * Phi(-a1) + ((dX - X) * e * phi(a2) - m * phi(a1)) / (sigma_f * P)),
    counterexample=W,
    text="The cross-partial of the net loan.",
    severity="slip",
    impact="Move the parentheses as in eq-4-dV and read Q_L for dQ/dR_L. It may be the transcription's.",
)

# The paper simplifies with (4), so its formula is tested where (4) holds. (4) is linear in L_R.
second_term = funded(dV * (1 - V * Phi(d1) / (Z * discount * Phi(d2))) * phi(d1)) * d1_P
first_term = funded(dV_P * Phi(d1))
residual = stationary.left.xreplace({name: exact(value) for name, value in W.items() if name != L_R})
true_cross = first_term + funded((dV - V * dZ / Z) * phi(d1)) * d1_P
paper.erratum(
    "eq-6-cross",
    printed=Eq(cross, first_term - second_term),
    corrected=Eq(cross, first_term + second_term),
    assuming=[funded(Z) > 0, stationary],
    counterexample={**W, L_R: -residual.subs(L_R, 0) / residual.diff(L_R)},
    by=net_loan_positive,
    text="The cross-partial of capped equity, at a stationary point.",
    impact="The second term needs a plus sign. The sign of the whole stays open, as in the paper.",
)
claim(
    "eq-6-cross/corrected-anywhere", Eq(cross, true_cross), text="The cross-partial where (4) need not hold."
)

shift = paper.symbols("shift", "[0, oo)")
SHIFTED = {**RESPONSES, P: RESPONSES[P] + shift}
paper.claim(
    "eq-6/shift",
    Eq(V.xreplace(SHIFTED).diff(R_L).diff(shift), dV_P.xreplace(SHIFTED)),
    text="For any demand and production functions, the partial is the effect of an upward shift in demand.",
)

# Whatever those functions are, the net loan is some smooth function of R_L and P, and the strike one of R_L.
v = paper.function("V", R_L, P, where=lambda v: v > 0)
strike = paper.function("Z", R_L, where=lambda strike: strike > 0)
equity = options.call(v, strike, delta, sigma)
index = options.moneyness(v, strike, delta, sigma)[0]
best = paper.maximize(equity, over=R_L, assume_soc=True)
mixed = v.diff(R_L, P) * Phi(index) + (v.diff(R_L) - v * strike.diff(R_L) / strike) * phi(index) * index.diff(
    P
)
paper.claim(
    "eq-6/formula",
    Eq(best.diff(P), best.at(-mixed / equity.diff(R_L, 2))),
    text="At a maximum, the implicit function theorem gives dR_L/dP as in (6).",
)
paper.claim(
    "eq-6/sign", Iff(best.diff(P) > 0, best.at(mixed) > 0), text="So it has the sign of the cross-partial."
)
