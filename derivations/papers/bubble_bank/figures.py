"""Figures 1 to 5, and what the paper says of them."""

from typing import Any

from sympy import Expr

from derivations import And, rounds_to
from derivations.models import vasicek
from derivations.papers.bubble_bank.lemma_1 import cdf
from derivations.papers.bubble_bank.model import E0, PD, E, R, d, paper, r, r0, rho, z
from derivations.papers.bubble_bank.vasicek import (
    Ret,
    d_B,
    d_p,
    d_S,
    default_probability,
    in_S,
    k_star,
    p,
    zone,
)

FIGURE_1 = {r: "0.15", R: "0.05"}
panel = paper.figure(
    "fig-1a",
    "The optimal capital ratio against correlation, at d = 0.5.",
    x=(rho, 0, 1),
    y="k*",
    at={**FIGURE_1, d: "0.5"},
)
for value in ("0.06", "0.07", "0.08"):
    panel.curve(k_star, f"PD = {value}", at={PD: value})
panel = paper.figure(
    "fig-1b",
    "The same at PD = 0.07, as in the caption.",
    x=(rho, 0, 1),
    y="k*",
    at={**FIGURE_1, PD: "0.07"},
)
for value in ("0.3", "0.5", "0.75"):
    panel.curve(k_star, f"d = {value}", at={d: value})

paper.note(
    "fig-1.params",
    "Panel b has PD = 0.075 in the text and PD = 0.07 in the caption. The caption's is drawn here.",
)
paper.claim(
    "fig-1.monotone",
    k_star.diff(rho) < 0,
    assuming=in_S,
    at={**FIGURE_1, d: "0.5", PD: "0.06", rho: "0.7"},
    text="The paper expects k* to rise with rho, as an intuition. Past the peak of an arc it falls.",
)
paper.claim(
    "fig-1.shift",
    And(k_star.diff(d) > 0, k_star.diff(PD) > 0),
    assuming=in_S,
    at=[
        {**FIGURE_1, d: "0.5", PD: pd, rho: value}
        for pd in ("0.06", "0.07", "0.08")
        for value in ("0.1", "0.5", "0.9")
    ],
    text="At nine points of the arcs, a larger haircut or PD lifts the curve.",
)

FIGURE_2 = {**FIGURE_1, d: "0.25", PD: "0.075"}
border = 1 - cdf.subs(z, E0)
panel = paper.figure(
    "fig-2", "The probability of failure against correlation.", x=(rho, 0, 1), y="p", at=FIGURE_2
)
panel.curve(default_probability, "at the optimum").curve(border, "with no capital, 1 - F(E0)", dashed=True)
paper.claim(
    "fig-2",
    rounds_to(default_probability, "0.037751") & rounds_to(border, "0.227168"),
    assuming=in_S,
    at={**FIGURE_2, rho: "0.6"},
    text="At rho = 0.6 the feasible branch lies under the border.",
)

FIGURE_4 = {R: "0.1", PD: "0.04", rho: "0.2"}


def zone_map(id: str, caption: str, at: dict[Expr, Any]) -> Any:
    figure = paper.figure(id, caption, x=(r, "0.11", "0.26"), y=(d, 0, 1), at=at)
    return figure.regions(zone).curve(d_S, "d_S", where=r >= r0)


zone_map("fig-3", "The zones for R = 0.1, PD = 0.04 and rho = 0.1.", {**FIGURE_4, rho: "0.1"})
paper.note(
    "fig-3",
    "The text announces two examples and 'conditionally four' zones; one example and three zones follow.",
)

panel = zone_map("fig-4", "The same for rho = 0.2. Left of d_B the bank meets Basel III unforced.", FIGURE_4)
panel.curve(d_B, "d_B", where=r >= r0, dashed=True)
paper.claim(
    "fig-4",
    (d_S < d_B) & (d_B < 1),
    at={**FIGURE_4, r: "0.15"},
    text="d_B splits S into a compliant and a non-compliant part. Section 2.2 cites this as Figure 5.",
)

E_p = vasicek.quantile(1 - p, PD, rho)
curve_p = d_p.subs(E, E_p)
contact = (E_p - PD) / Ret.subs(z, E_p)  # d_S where E0 = E_p, that is at r(p)
panel = zone_map("fig-5", "Curves of equal failure probability, for the parameters of Figure 4.", FIGURE_4)
for value in ("0.02", "0.05", "0.25"):
    panel.curve(curve_p, f"p = {value}", at={p: value}, where=[r >= r0, E_p >= E0], dashed=True)

paper.claim(
    "fig-5.p-0.02",
    contact > 1,
    at={**FIGURE_4, p: "0.02"},
    text="The p = 0.02 curve reaches d = 1 before the border of B.",
)
paper.erratum(
    "fig-5.p-0.05",
    printed=contact <= 1,
    corrected=rounds_to(contact, "2.154522"),
    at={**FIGURE_4, p: "0.05"},
    text="The p = 0.05 curve meets the border of B at a haircut of at most 1.",
    impact="It reaches d = 1 first. The case exists, for p = 0.1 say, so Theorem 2 is unaffected.",
)
paper.erratum(
    "fig-5.p-0.25",
    printed=p >= 1 - cdf.subs(z, PD),
    corrected=rounds_to(1 - cdf.subs(z, PD), "0.339700") & rounds_to(contact, "0.056026"),
    at={**FIGURE_4, p: "0.25"},
    text="The p = 0.25 curve leaves S at once, which needs p >= 1 - F(PD).",
    impact="It stays in S up to d = 0.056, which is small on the plot. Theorem 2 is unaffected.",
)
paper.note(
    "cross-references",
    "A.2 is headed Lemma 2 but proves Lemma 1. The introduction announces a Section 4 that is absent.",
)
