"""Proposition 1 and the probability of failure, for any loss law that meets H."""

from typing import Any

from sympy import Expr

from derivations import And, Eq, Iff, cases, differentiate, have, integral, use
from derivations.papers.bubble_bank.model import (
    E0,
    E2,
    K0,
    PD,
    D,
    E,
    F,
    G,
    H,
    R,
    Ret_positive,
    at,
    d,
    density_positive,
    k,
    paper,
    r,
    ret,
    threshold,
    z,
)
from derivations.papers.bubble_bank.optimum import E_star, L_star, k_star, self_constrained, standing

f = F.diff(z)
paper.claim(
    "prop-1.g-e",
    Eq(G.diff(E), d * (E - E0) * at(f - (1 - z) * f.diff(z), E))
    & Eq(G.diff(E), -d * (E - E0) * at(ret.diff(z), E))
    & (G.diff(E) > 0),
    assuming=[*standing, d > 0, E > E0],
    text="G rises in E.",
)
paper.claim(
    "prop-1.g-params",
    Eq(G.diff(d), -D)
    & Eq(G.diff(R), -(1 + d * at(ret, E)) / (1 + r))
    & Eq(G.diff(r), (1 + R) * (1 + d * at(ret, E)) / (1 + r) ** 2),
    text="The partial derivatives of G.",
)

# The implicit function theorem gives each derivative of k*; these are what it comes to for E*.
steepness = -d * (E_star - E0) * at(ret.diff(z), E_star)
regular = paper.claim(
    "prop-1.regular",
    And(d > 0, E_star > E0, E_star < 1, steepness > 0, D.subs(E, E_star) > 0, at(f, E_star) > 0),
    assuming=self_constrained,
    by=[
        have(E_star > E0),
        have(E_star < 1),
        use(Ret_positive, {E: E_star}),
        use(density_positive, {E: E_star}),
    ],
    text="At the optimum the Jacobian of (1.5) is not zero.",
)
response = {
    parameter: paper.claim(
        f"prop-1.response/{parameter}",
        Eq(E_star.diff(parameter), -G.diff(parameter).subs(E, E_star) / steepness),
        assuming=self_constrained,
        by=regular,
        text=f"dE*/d{parameter} by the implicit function theorem.",
    )
    for parameter in (d, R, r)
}
DIRECTION = {d: 1, R: 1, r: -1}


def signs(id: str, quantity: Expr, sign: int, text: str, by: Any) -> dict[Expr, Any]:
    """One claim for each parameter: the quantity moves with DIRECTION, or against it if sign is -1."""
    return {
        parameter: paper.claim(
            f"{id}/{parameter}",
            quantity.diff(parameter) > 0 if sign * direction > 0 else quantity.diff(parameter) < 0,
            assuming=self_constrained,
            by=[regular, by[parameter]],
            text=f"{text} {'rises' if sign * direction > 0 else 'falls'} with {parameter}.",
        )
        for parameter, direction in DIRECTION.items()
    }


threshold_signs = signs("prop-1.e", E_star, 1, "The failure threshold E*", response)

N = (1 + r) * E_star - (r - R)
paper.claim(
    "prop-1.k-of-e",
    Eq(k_star, N / (1 + R)) & Eq(L_star, (1 + R) * K0 / N),
    assuming=self_constrained,
    text="k* and L0* in terms of E*.",
)
paper.claim(
    "prop-1.dk",
    Eq(k_star.diff(R), (1 + r) * (1 - E_star) / (1 + R) ** 2 + (1 + r) / (1 + R) * E_star.diff(R))
    & Eq(k_star.diff(r), ((1 + r) * E_star.diff(r) - (1 - E_star)) / (1 + R)),
    assuming=self_constrained,
    by=regular,
    text="The derivatives of k* in terms of those of E*.",
)
paper.claim(
    "prop-1.dl",
    Eq(L_star.diff(R), -(1 + r) * K0 * (1 - E_star + (1 + R) * E_star.diff(R)) / N**2)
    & Eq(L_star.diff(r), -(1 + R) * K0 * (E_star - 1 + (1 + r) * E_star.diff(r)) / N**2),
    assuming=self_constrained,
    by=regular,
    text="The derivatives of L0* in terms of those of E*.",
)
ratio_signs = signs("prop-1.k", k_star, 1, "Proposition 1: the capital ratio k*", threshold_signs)
signs("prop-1.l", L_star, -1, "Proposition 1: lending L0*, and so deposits L0* - K0,", ratio_signs)

paper.claim(
    "eq-1.9",
    Eq(integral(f, z, threshold(k), 1), 1 - F(threshold(k))),
    text="The probability of failure at a capital ratio, the optimal one included.",
)
signs("p.signs", 1 - F(E_star), -1, "The probability of failure", threshold_signs)

F_rises = paper.claim(
    "law.f-rises",
    F(E2) > F(E),
    assuming=[H, E >= PD, E2 > E],
    by=[differentiate(E2, start=E), use(density_positive, {E: E2})],
    text="Under H, F strictly increases from PD on.",
)
F_ordered = paper.claim(
    "law.f-ordered",
    Iff(F(E2) > F(E), E2 > E),
    assuming=[H, E >= PD],
    by=cases((E2 > E, F_rises), (E2 < E, have(F(E2) <= F(E), by=differentiate(E2, start=E)))),
    text="So comparing probabilities with that of a threshold beyond PD is comparing thresholds.",
)
implied_ratio = (E - E0) / (1 - E0)
paper.claim(
    "p.bound",
    Eq(threshold(implied_ratio), E) & Iff(implied_ratio > 0, 1 - F(E) < 1 - F(E0)),
    assuming=standing,
    by=use(F_ordered, {E: E0, E2: E}),
    text="With p = 1 - F(E), the capital ratio is positive exactly when p < 1 - F(E0).",
)
