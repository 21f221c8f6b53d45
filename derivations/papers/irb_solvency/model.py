"""Loans, their defaults and the capital that Basel II asks for them: equations (2) to (13)."""

from dataclasses import dataclass

from sympy import Expr, exp, oo, sqrt

from derivations import (
    Derivation,
    Eq,
    Iff,
    Phi,
    Phi_inv,
    cases,
    exact,
    expectation,
    have,
    integral,
    phi,
    total,
    use,
)
from derivations.models import irb
from derivations.models.vasicek import conditional_pd

paper = Derivation("99.9% - really?", source="Kiema and Jokivuolle (2013)")

xi = paper.symbols("xi", "(0, 1]")  # the share of required capital that absorbs losses
PD, rho = paper.symbols("PD rho", "(0, 1)")  # a bank with one class of loans
p, varrho = paper.lists("p varrho", "(0, 1)")  # the same for class i of a portfolio
alpha = paper.lists("alpha", "[0, oo)")  # its share
theta = paper.symbols("theta", "(0, 1)")  # confidence level
lgd = paper.symbols("lgd", "(0, 1]")  # the paper's lambda
z, t = paper.symbols("z t")  # values of the systematic factor, which is bad when large
eps = paper.symbols("eps")  # a borrower's own shock

# (1) has the shares sum to 1. Nothing below depends on their scale, and one printed column sums to 1.001.
invested = total(alpha) > 0
z_star = Phi_inv(theta)  # (7)


@dataclass(frozen=True)
class Loans:
    """A class of loans, per unit lent."""

    p: Expr
    rho: Expr

    @property
    def mu(self) -> Expr:
        return Phi_inv(self.p)  # (4)

    def defaults(self, z: Expr) -> Expr:
        return conditional_pd(z, self.p, self.rho)  # (6)

    @property
    def k_B2(self) -> Expr:
        return self.defaults(z_star) - self.p  # (8)

    @property
    def covered(self) -> Expr:
        """The default rate that provisions and loss-absorbing capital cover."""
        return self.p + xi * self.k_B2


one, each = Loans(PD, rho), Loans(p, varrho)
AT_EACH = {PD: p, rho: varrho}


def calibrated(expr: Expr) -> Expr:
    """With Basel's confidence level, and the correlation (5)."""
    correlations = {rho: irb.corporate_correlation(PD), varrho: irb.corporate_correlation(p)}
    return expr.xreplace({theta: irb.CONFIDENCE, **correlations})


correlation = paper.define("correlation", irb.corporate_correlation(PD), source="equation (5)")
k_B2 = paper.define("k_B2", one.k_B2.subs(rho, correlation), source="equation (8)")

L_E = lgd * total(alpha * p)  # (2)
L = lgd * total(alpha * each.defaults(z))  # (9)
L_U = L - L_E  # (10)
K_star = lgd * total(alpha * each.k_B2)  # (11)

mean_defaults = paper.claim(
    "eq-2/class", Eq(expectation(one.defaults(z), z), PD), text="The default rate has mean p."
)
paper.claim("eq-2", Eq(expectation(L, z), L_E), text="The expected loss of any portfolio.")
paper.claim(
    "eq-4",
    Iff(one.mu + eps > 0, eps > -one.mu)
    & Eq(integral(phi(eps), eps, -one.mu, oo), 1 - Phi(-one.mu))
    & Eq(1 - Phi(-one.mu), PD),
    text="x_j is mu plus a standard normal, so it is positive with probability Phi(mu) = p.",
)
paper.claim(
    "eq-5",
    Eq(exact("0.12") * (2 - (1 - exp(-50 * PD)) / (1 - exp(-50))), correlation)
    & (correlation > exact("0.12"))
    & (correlation < exact("0.24")),
    text="(5) is Basel's corporate correlation, which lies between 0.12 and 0.24.",
)
shock_needed = -(one.mu + sqrt(rho) * z) / sqrt(1 - rho)
paper.claim(
    "eq-6",
    Iff(one.mu + sqrt(rho) * z + sqrt(1 - rho) * eps > 0, eps > shock_needed)
    & Eq(integral(phi(eps), eps, shock_needed, oo), one.defaults(z)),
    text="Given z, a borrower defaults under (3) with probability p(z).",
)
paper.note("eq-6", "The lead-in to (6) drops the subscript of rho, and writes eps_i for eps_j.")
paper.claim("eq-6-monotone/class", paper.increasing(one.defaults(z), z), text="Defaults rise with z.")
paper.claim("eq-6-monotone", paper.increasing(L_U, z), assuming=invested, text="So does the unexpected loss.")
paper.claim(
    "eq-8",
    Iff(lgd * (one.defaults(z) - PD) < lgd * one.k_B2, z < z_star)
    & Eq(integral(phi(z), z, -oo, z_star), theta),
    text="Capital lgd k_B2 covers a class's unexpected loss when z < z*, which has probability theta.",
)
loss_is_ordered = paper.claim(
    "eq-6-monotone/order",
    Iff(L < L.subs(z, t), z < t),
    assuming=invested,
    by=cases((z < t, have(L < L.subs(z, t))), (z >= t, have(L >= L.subs(z, t)))),
    text="So comparing losses is comparing factors.",
)
paper.claim(
    "eq-11",
    Iff(L_U < K_star, z < z_star),
    assuming=invested,
    by=use(loss_is_ordered, {t: z_star}),
    text="K* covers the unexpected loss of any portfolio in the same event.",
)
paper.claim(
    "fn-7",
    k_B2 < 0,
    at=[{PD: "0.01", theta: "0.5"}, {PD: "1e-32", theta: "0.999"}],
    text="k_B2 can be negative: at a low confidence level, and even at 99.9% for a vanishing PD.",
)
covered_is_a_rate = paper.claim(
    "covered",
    (one.covered > 0) & (one.covered < 1),
    text="The covered default rate is a mean of p and p(z*), so it lies in (0, 1).",
)
EACH_IS_A_RATE = use(covered_is_a_rate, AT_EACH)
