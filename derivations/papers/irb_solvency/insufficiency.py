"""The probability that capital falls short of unexpected losses: equations (14) to (16) and Theorem 1."""

from sympy import sqrt

from derivations import Eq, Iff, Phi, Phi_inv, total, use
from derivations.models.irb import CONFIDENCE
from derivations.papers.irb_solvency.model import (
    EACH_IS_A_RATE,
    L_U,
    PD,
    K_star,
    alpha,
    calibrated,
    covered_is_a_rate,
    each,
    invested,
    lgd,
    loss_is_ordered,
    one,
    p,
    paper,
    rho,
    t,
    theta,
    xi,
    z,
    z_star,
)

shortfall = total(alpha * each.defaults(z)) - total(alpha * each.covered)
z_bar = paper.implicit(
    "z_bar",
    shortfall,
    z,
    assuming=invested,
    source="equation (14)",
    id="eq-14/unique",
    by=EACH_IS_A_RATE,
    text="(14) has exactly one solution.",
)
P_I = Phi(-z_bar)  # (15)
BANK = {"xi": xi, "PD": p, "share": alpha}
insufficiency = paper.define("insufficiency", calibrated(P_I), args=BANK, source="equation (15)")

suffices = paper.claim(
    "eq-14",
    Iff(L_U < xi * K_star, z < z_bar),
    assuming=invested,
    by=use(loss_is_ordered, {t: z_bar}),
    text="Capital suffices, (13), exactly when z < z_bar.",
)
paper.claim(
    "eq-11/threshold",
    Eq(z_bar.subs(xi, 1), z_star),
    assuming=invested,
    text="With all the required capital, z_bar = z*.",
)

other_lgd = paper.symbols("other_lgd", "(0, 1]")
paper.claim(
    "thm-1a",
    Iff(L_U < xi * K_star, (L_U - xi * K_star).subs(lgd, other_lgd) < 0),
    text="Theorem 1: the event that capital suffices, and so P_I, does not depend on lgd.",
)
paper.claim(
    "thm-1b",
    P_I.diff(xi) < 0,
    assuming=[invested, each.k_B2 > 0],
    text="Theorem 1: if every k_B2 is positive, P_I falls as xi rises.",
)

# One class.
z_one = (sqrt(1 - rho) * Phi_inv(one.covered) - one.mu) / sqrt(rho)
P_I_one = Phi(-z_one)
insufficiency_rho = paper.define("insufficiency_rho", P_I_one.subs(theta, CONFIDENCE), source="equation (16)")
paper.claim(
    "eq-16",
    Iff(Eq(one.defaults(z), one.covered), Eq(z, z_one))
    & Eq(one.covered, xi * one.defaults(z_star) + (1 - xi) * PD),
    by=covered_is_a_rate,
    text="For one class (14) is Phi(A) = xi Phi(B) + (1 - xi) Phi(mu), which gives z_bar in closed form.",
)
