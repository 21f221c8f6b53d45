"""Figures 2 to 5, and what the paper says of them. Figure 1 is a time line."""

from sympy import Expr

from derivations import And, Eq, exact
from derivations.papers.irb_solvency.calibration import (
    BUFFERS,
    NEIGHBOURS,
    PORTFOLIOS,
    PRICES,
    STEPS,
    both_invested,
    higher_PD,
    riskier,
    specialised,
)
from derivations.papers.irb_solvency.failure import failure, failure_one
from derivations.papers.irb_solvency.insufficiency import insufficiency
from derivations.papers.irb_solvency.model import PD, alpha, paper, xi


def against_pd(id: str, caption: str, curve: Expr, label: str) -> None:
    figure = paper.figure(id, caption, x=(PD, "0.001", "0.1"), y=label, at=PRICES)
    for name, buffer in BUFFERS.items():
        figure.curve(curve, name, at=buffer)


def against_xi(id: str, caption: str, curve: Expr, label: str) -> None:
    figure = paper.figure(id, caption, x=(xi, "1/4", 1), y=label, at=PRICES)
    for name, portfolio in PORTFOLIOS.items():
        figure.curve(curve, name, at=portfolio)


against_pd("fig-2", "P_I of a bank with one class of loans.", specialised, "P_I")
against_xi("fig-3", "P_I for the portfolios of Table 1.", insufficiency, "P_I")
against_pd("fig-4", "P_F of a bank with one class, at the inferred delta = 0.04.", failure_one, "P_F")
against_xi("fig-5", "P_F for the portfolios of Table 1, at the inferred delta = 0.04.", failure, "P_F")

paper.claim(
    "fig-2",
    specialised.xreplace({PD: higher_PD}) > specialised,
    at=[{**step, xi: share} for step in STEPS for share in ("1/4", "1/2")],
    text="The upper curves rise along p = 0.001, 0.003, 0.01, 0.03, 0.1. Theorem 2 does not cover them, "
    "since rho moves with p.",
)
paper.claim("fig-2/flat", Eq(specialised.subs(xi, 1), exact("0.001")), text="For xi = 1, P_I is 0.1%.")
paper.claim(
    "fig-3",
    insufficiency.xreplace({alpha: riskier}) > insufficiency,
    assuming=both_invested,
    at=[{**pair, xi: share} for pair in NEIGHBOURS for share in ("1/4", "1/2", "0.9")],
    text="At xi = 1/4, 1/2 and 0.9 the curves are in the order of risk. They fall by Theorem 1.",
)


def at_pd(value: str) -> Expr:
    return failure_one.xreplace({PD: exact(value)})


paper.claim(
    "fig-4",
    And(at_pd("0.001") < at_pd("0.025"), at_pd("0.025") > at_pd("0.1")),
    at=[{**PRICES, xi: share} for share in ("1/4", "1/2")],
    text="For xi = 1/4 and 1/2, P_F is higher at p = 0.025 than at either end.",
)
paper.claim(
    "fig-5",
    failure.xreplace({alpha: riskier}) < failure,
    assuming=both_invested,
    at=[{**pair, **PRICES, xi: 1} for pair in NEIGHBOURS],
    text="At xi = 1 the order of the portfolios is the reverse of that at xi = 1/4.",
)
