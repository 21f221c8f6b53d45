"""The portfolio, its capital, and the two probabilities."""

from sympy import sqrt

from derivations import Derivation, Eq, Phi, Phi2, Phi_inv, total
from derivations.models import irb
from derivations.models.vasicek import conditional_pd

paper = Derivation("99.9% - really?", source="Kiema and Jokivuolle (2013)")
xi, lgd = paper.symbols("xi lgd", "(0, 1]")
PD, rho, theta = paper.symbols("PD rho theta", "(0, 1)")
delta = paper.symbols("delta", "[0, oo)")
z = paper.symbols("z")
p, varrho = paper.lists("p varrho", "(0, 1)")
alpha = paper.lists("alpha", "[0, oo)")


def k_B2(p, rho):
    return conditional_pd(Phi_inv(theta), p, rho) - p


def rate(z, p, rho):
    k, J = lgd * (p + xi * k_B2(p, rho)), Phi2(Phi_inv(p), z, -sqrt(rho))
    return ((delta + Phi(-z)) * k + lgd * J) / (Phi(z) - J)


def profit(p, rho):
    r = rate(z, p, rho)
    return lgd * (p + xi * k_B2(p, rho)) + r - conditional_pd(z, p, rho) * (lgd + r)


def calibrated(expr):
    return expr.subs(
        {theta: irb.CONFIDENCE, rho: irb.corporate_correlation(PD), varrho: irb.corporate_correlation(p)}
    )


held = total(alpha) > 0
paper.define("correlation", irb.corporate_correlation(PD))
paper.define("k_B2", k_B2(PD, irb.corporate_correlation(PD)))
target = total(alpha * (p + xi * k_B2(p, varrho)))
zbar = paper.implicit("zbar", Eq(total(alpha * conditional_pd(z, p, varrho)), target), z, assuming=held)
BANK = {"xi": xi, "PD": p, "share": alpha}
paper.define("insufficiency", calibrated(Phi(-zbar)), args=BANK)
one = (sqrt(1 - rho) * Phi_inv(PD + xi * k_B2(PD, rho)) - Phi_inv(PD)) / sqrt(rho)
paper.define("insufficiency_rho", Phi(-one).subs(theta, irb.CONFIDENCE))
zhat = paper.implicit("zhat", total(alpha * profit(p, varrho)), z, assuming=held)
paper.define("failure", calibrated(Phi(-zhat)), args={**BANK, "lgd": lgd, "delta": delta})
zhat_1 = paper.implicit("zhat_1", profit(PD, rho), z)
paper.define("loan_rate", calibrated(rate(zhat_1, PD, rho)), args=[xi, PD, lgd, delta])
