"""Theorem 1: the optimal size of the bank, for any loss law that meets H."""

from sympy import oo

from derivations import Eq, Iff, Implies, cases, differentiate, have, integral, limit, use
from derivations.papers.bubble_bank.model import (
    E0,
    E2,
    K0,
    L0,
    PD,
    TRIANGULAR,
    D,
    E,
    F,
    G,
    H,
    Kbar,
    R,
    Ret,
    Ret_positive,
    U,
    at,
    d,
    d_S,
    failure,
    k,
    levered,
    paper,
    probability,
    profitable,
    r,
    ret,
    ret_vanishes,
    tangent,
    threshold,
    z,
)

ratio = K0 / L0
slope, curvature = U.diff(L0), U.diff(L0, 2)
standing = [profitable, H]

paper.claim(
    "eq-a.1",
    Eq(slope, E0 - PD - d * (Ret(failure) + (1 - E0) * ratio * at(ret, failure))),
    assuming=levered,
    text="The marginal value of loans.",
)
paper.claim(
    "eq-a.2",
    Eq(curvature, d / L0 * (1 - E0) ** 2 * ratio**2 * at(ret.diff(z), failure)),
    assuming=levered,
    text="The curvature of U.",
)
paper.erratum(
    "thm-1.soc",
    printed=curvature < 0,
    assuming=[*standing, levered],
    provided=d > 0,
    counterexample={**TRIANGULAR, d: 0, L0: 2},
    text="U is strictly concave.",
    severity="edge",
    impact="With no haircut U is linear. Theorem 1 survives, since (1.3) forces d > 0.",
)
unlevered_slope = limit(slope, L0, K0, "+")
at_k0 = paper.claim(
    "thm-1.uk0",
    Eq(unlevered_slope, E0 - PD) & (E0 - PD > 0),
    assuming=standing,
    by=ret_vanishes,
    text="The first unit of leverage pays: U'(K0) = E0 - PD > 0.",
)
paper.erratum(
    "thm-1.uk0-middle",
    printed=Eq(unlevered_slope, E0 - PD - d * (1 - limit(F, z, 1, "-") - PD + limit(Ret, z, 0, "+"))),
    corrected=Eq(unlevered_slope, E0 - PD - d * limit(Ret + (1 - E0) * ret, z, 1, "-")),
    assuming=standing,
    counterexample={**TRIANGULAR, d: "1/2"},
    by=ret_vanishes,
    text="The middle expression for U'(K0).",
    severity="slip",
    impact="The bracket should be Ret(1) + (1 - E0) ret(1) = 0. The value that the paper concludes is right.",
)
paper.claim(
    "thm-1.uinf",
    Eq(limit(slope, L0, oo), E0 - PD - d * Ret(E0)),
    text="The marginal value of a very large bank.",
)
paper.claim(
    "eq-1.3",
    Iff(E0 - PD - d * Ret(E0) < 0, d > d_S),
    assuming=H,
    by=use(Ret_positive, {E: E0}),
    text="That limit is negative exactly when the haircut exceeds d_S.",
)

# (1.3), cleared of its positive denominator.
self_constrained = [*standing, d * Ret(E0) > E0 - PD]
G_k = G.subs(E, threshold(k))
G_rises = paper.claim(
    "thm-1.g-rises",
    G_k.diff(k) > 0,
    assuming=[*standing, d > 0],
    text="The left side of (1.5) rises with the capital ratio.",
)
k_star = paper.implicit(
    "k_star",
    G_k,
    k,
    assuming=self_constrained,
    args=[r, R, d, PD],
    id="eq-1.5",
    by=[
        have(d > 0),
        ret_vanishes,
        have(paper.increasing(G_k, k), by=G_rises),
        have(Eq(limit(G_k, k, 0, "+"), E0 - PD - d * Ret(E0))),
        have(Eq(limit(G_k, k, 1, "-"), E0 - PD)),
    ],
    text="Theorem 1: under rt > R, H and (1.3), the first-order condition has exactly one root k* in (0, 1).",
)
E_star, L_star = threshold(k_star), K0 / k_star
D_falls = paper.claim(
    "thm-1.d-falls",
    D.subs(E, E2) < D,
    assuming=[*standing, E >= E0, E2 > E],
    by=differentiate(E2, start=E),
    text="D falls beyond E0.",
)
crossing = paper.claim(
    "thm-1.crossing",
    Implies(E > E_star, G > 0) & Implies(E < E_star, G < 0),
    assuming=[*self_constrained, E >= E0],
    by=[
        have(d > 0),
        cases((E > E_star, use(D_falls, {E: E_star, E2: E})), (E < E_star, use(D_falls, {E2: E_star}))),
    ],
    text="G changes sign at E* only.",
)
paper.claim(
    "eq-1.5/maximiser",
    Implies(L0 < L_star, slope > 0) & Implies(L0 > L_star, slope < 0),
    assuming=[*self_constrained, levered],
    by=[have(Eq(slope, G.subs(E, failure))), use(crossing, {E: failure})],
    text="U rises up to K0/k* and falls beyond it.",
)
paper.claim(
    "eq-1.4",
    Eq(L0, K0 / k) & Eq(L0 - K0, K0 * (1 - k) / k),
    assuming=Eq(ratio, k),
    text="Loans and deposits at a capital ratio, the optimal one included.",
)

bubble = [*standing, d * Ret(E0) <= E0 - PD]
paper.erratum(
    "case-1.unbounded",
    printed=Eq(limit(U, L0, oo), oo),
    assuming=bubble,
    provided=d * Ret(E0) < E0 - PD,
    counterexample={**TRIANGULAR, d: "25/54"},
    text="If (1.3) fails, U grows without bound.",
    severity="edge",
    impact="On the border d = d_S, U rises to a finite limit. The bank still expands without end.",
)
paper.claim(
    "case-1.border",
    Eq(limit(U.subs(d, d_S), L0, oo), (1 - E0) * (1 + d_S * at(ret, E0)) * K0),
    assuming=standing,
    by=use(Ret_positive, {E: E0}),
    text="The finite limit of U on the border.",
)
paper.claim(
    "eq-1.6",
    slope > 0,
    assuming=[*bubble, levered],
    by=[have(Eq(slope, G.subs(E, failure))), use(tangent, {E: failure, E2: E0})],
    text="In the bubble zone U rises throughout, so under a floor on k the optimum is at the floor.",
)

# With limited liability, closing capital is Kbar where it is positive.
shielded = (1 + r) * L0 * (1 - PD - Ret(failure) - (1 - failure) * F(failure))
paper.claim(
    "fn-1/mean",
    Eq(integral(Kbar(z) * F.diff(z), z, 0, failure), shielded),
    assuming=levered,
    text="Expected closing capital under limited liability.",
)
shortfall = paper.claim(
    "fn-1/shortfall",
    (1 - E) * (1 - F(E)) >= Ret(E),
    by=[differentiate(E, start=1), probability],
    text="The mean excess of losses over a threshold is not negative.",
)
paper.claim(
    "fn-1",
    Eq(limit(shielded, L0, oo), oo),
    assuming=profitable,
    by=use(shortfall, {E: E0}),
    text="Under limited liability, a profitable bank expands without bound whatever the haircut.",
)

conditional_mean = integral(ret, z, E, 1) / (1 - F(E))
paper.erratum(
    "rem-2.conditional",
    printed=Eq(Ret(E), conditional_mean),
    corrected=Eq(Ret(E), integral(ret, z, E, 1)),
    assuming=F(E) < 1,
    counterexample={**TRIANGULAR, E: "1/2"},
    text="Ret(E) is the mean of 1 - eps given that eps > E.",
    impact="Ret is that mean times the probability 1 - F(E). Only the interpretation is affected.",
)
paper.claim(
    "rem-2.marginal",
    Eq(-d * L0 * at(ret, failure) * failure.diff(L0), d * (1 - E0) * ratio * at(ret, failure)),
    assuming=levered,
    text="The marginal cost of a lower threshold.",
)
paper.claim(
    "mean-k1",
    (1 + r) * U.subs(L0, L_star) > K0,
    assuming=self_constrained,
    by=have(Eq((1 + r) * U.subs(L0, L_star), (1 + R) * (1 + d * at(ret, E_star)) * K0)),
    text="At the optimum, capital is expected to grow.",
)
