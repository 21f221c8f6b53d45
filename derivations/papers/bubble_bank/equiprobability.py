"""Theorem 2: the curves of equal failure probability, for any loss law that meets H.

A probability p is written by its threshold E = F^-1(1 - p), so p < 1 - F(PD) reads E > PD.
"""

from sympy import oo

from derivations import Eq, Iff, Implies, Ne, cases, differentiate, have, limit, use
from derivations.papers.bubble_bank.model import (
    E0,
    E2,
    PD,
    D,
    E,
    F,
    G,
    H,
    R,
    Ret,
    Ret_positive,
    at,
    d,
    d_S,
    paper,
    r,
    r0,
    r2,
    ret,
    ret_vanishes,
    tangent,
    z,
)
from derivations.papers.bubble_bank.optimum import D_falls, E_star, crossing, self_constrained, standing
from derivations.papers.bubble_bank.statics import F_ordered, regular

d_p = (E0 - PD) / D  # (A.3)
r_p = (E + R) / (1 - E)
Q = Ret(E) + (E - PD) * at(ret, E)
J = E - PD - Ret(E)
beyond_mean = [H, E > PD]

paper.claim(
    "thm-2.threshold",
    Iff(1 - F(E) < 1 - F(PD), E > PD),
    assuming=H,
    by=use(F_ordered, {E: PD, E2: E}),
    text="p < 1 - F(PD) exactly when its threshold exceeds PD.",
)
D_positive = paper.claim(
    "thm-2.denominator",
    D > 0,
    assuming=[H, E >= E0],
    by=Ret_positive,
    text="The denominator of (A.3) is positive.",
)
rises = paper.claim(
    "thm-2.rises",
    d_p < d_p.subs(r, r2),
    assuming=[E0 > PD, r2 > r, E0.subs(r, r2) < E, Ret(E) > 0],
    by=[have(E0 < E0.subs(r, r2)), have(at(ret, E) >= 0)],
    text="Each curve rises as far as it runs.",
)
least_haircut = paper.claim(
    "thm-2.least-haircut",
    Iff(E < E_star, d > d_p) & Iff(E > E_star, d < d_p),
    assuming=[*self_constrained, E > E0],
    by=[D_positive, crossing, cases((Eq(E, E_star), have(Eq(G, 0))))],
    text="The bank fails less often than p exactly when the haircut exceeds d_p.",
)
paper.claim(
    "eq-a.3",
    Iff(Eq(E_star, E), Eq(d, d_p)),
    assuming=[*self_constrained, E > E0],
    by=[D_positive, least_haircut],
    text="For r0 < r < r(p), I_p is the curve d = d_p(r).",
)
paper.claim(
    "thm-2.part-1",
    Eq(G.subs({r: r0, d: 0}), 0) & Implies(Ne(Q, 0), Eq(d_p.subs(r, r0), 0)),
    text="Theorem 2.1: for every p, the curve passes through (r0, 0).",
)
paper.claim(
    "thm-2.part-2",
    Eq(limit(d_p, E, 1, "-"), oo),
    assuming=standing,
    by=[ret_vanishes, use(D_positive, every=E)],
    text="Theorem 2.2: for r > r0, d_p grows without bound as p tends to 0.",
)
paper.claim(
    "thm-2.part-3-fill",
    (1 - F(E_star) < 1 - F(PD)) & Eq(d, d_p.subs(E, E_star)),
    assuming=self_constrained,
    by=[regular, use(F_ordered, {E: PD, E2: E_star})],
    text="Theorem 2.3: each point of S lies on an I_p with p < 1 - F(PD).",
)
paper.claim(
    "thm-2.part-3-order",
    d_p.subs(E, E2) > d_p,
    assuming=[*standing, E >= E0, E2 > E],
    by=[D_positive, use(D_positive, {E: E2}), D_falls],
    text="Theorem 2.3: the curve of the smaller p lies higher, as far as the other one runs.",
)
paper.claim(
    "thm-2.slopes",
    Eq(d_S.diff(r).subs(r, r0), (1 - PD) ** 2 / ((1 + R) * Ret(PD)))
    & Eq(d_p.diff(r).subs(r, r0), (1 - PD) ** 2 / ((1 + R) * Q)),
    assuming=[H, Ne(Q, 0)],
    by=use(Ret_positive, {E: PD}),
    text="The slopes of d_S and d_p at r0.",
)
paper.claim(
    "thm-2.q",
    Eq(Q.subs(E, PD), Ret(PD)) & Eq(Q.diff(E), (E - PD) * at(ret.diff(z), E)) & (Q.diff(E) < 0),
    assuming=beyond_mean,
    text="Q starts at Ret(PD) and falls.",
)
paper.claim(
    "thm-2.enters/sufficient",
    d_p > d_S,
    assuming=[*standing, E > E0],
    by=[D_positive, use(tangent, {E2: E0})],
    text="If p < 1 - F(PD), I_p lies in S for r0 < r < r(p).",
)
paper.claim(
    "thm-2.enters/necessary",
    E_star > PD,
    assuming=self_constrained,
    text="No point of S has p >= 1 - F(PD).",
)
paper.claim(
    "thm-2.meet",
    (r_p > r0) & Iff(Eq(D, Ret(E0)), Eq(r, r_p)),
    assuming=[*beyond_mean, r > r0],
    by=[have(Iff(Eq(r, r_p), Eq(E0, E))), cases((Ne(E, E0), use(tangent, {E2: E0})))],
    text="d_p and d_S, whose numerators are equal, meet at exactly one r > r0: at r(p).",
)
paper.claim(
    "thm-2.h/ends",
    (J.subs(E, PD) < 0) & Eq(limit(J, E, 1, "-"), 1 - PD),
    assuming=H,
    by=use(Ret_positive, {E: PD}),
    text="J(PD) < 0 and J(1) = 1 - PD.",
)
paper.claim("thm-2.h/slope", Eq(J.diff(E), 1 + at(ret, E)) & (J.diff(E) > 0), text="J rises.")
contact = paper.claim(
    "thm-2.h/contact",
    Iff(d_S.subs(r, r_p) > 1, J > 0),
    assuming=beyond_mean,
    by=Ret_positive,
    text="The contact with the border has d > 1 exactly when J > 0.",
)
x_star = paper.implicit(
    "x_star",
    J,
    E,
    between=(PD, 1),
    assuming=H,
    id="thm-2.h",
    by=use(Ret_positive, {E: PD}),
    text="J has exactly one root x* in (PD, 1).",
)
paper.claim(
    "thm-2.part-4",
    d_S.subs(r, r_p) > 1,
    assuming=[H, E > x_star],
    by=[Ret_positive, have(Ret(E) <= Ret(x_star), by=differentiate(E, start=x_star)), contact],
    text="Theorem 2.4: for p < 1 - F(x*), I_p does not reach the border of B at any d <= 1.",
)
