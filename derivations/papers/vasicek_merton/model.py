"""The symbols, the formulas and the named quantities."""

from typing import Any

from sympy import Expr, Piecewise, exp, oo, sqrt

from derivations import Derivation, Eq, Phi, Phi2, Phi_inv, Psi
from derivations.models import irb

d = Derivation("Vasicek Mertonization", source="Osadchiy and Sidorov (2020)")

x, q, PD, rho = d.symbols("x q PD rho", "(0, 1)")
w, LGD = d.symbols("w LGD", "[0, 1]")
sigma_T, alpha, T = d.symbols("sigma_T alpha T", "(0, oo)")
y, z, y0, h0, gamma, s, t = d.symbols("y z y0 h0 gamma s t")

c = Phi_inv(PD)
st = sqrt(1 - rho) * sigma_T
a, b = sqrt(1 - rho) / sqrt(rho), c / sqrt(rho)
u = (c - sqrt(rho) * z) / sqrt(1 - rho)


def R(y: Any, alpha: Any) -> Expr:
    return Psi(y - alpha) / Psi(y)


def M(y: Any, w: Any, alpha: Any) -> Expr:
    return Phi(y) - w * exp(alpha**2 / 2 - alpha * y) * Phi(y - alpha)


def v(q: Any) -> Expr:
    return (sqrt(rho) * Phi_inv(q) + c) / sqrt(1 - rho)


d.define("Psi", Psi(y), args={"x": y}, source="Lemma 1")
d.define("R_alpha", R(y, alpha), args={"x": y, "alpha": alpha}, source="Lemma 1")
d.define("M", M(y, w, alpha), args=[y, w, alpha], source="equation (3)")
M_inv = d.implicit(
    "M_inv",
    Eq(M(y, w, alpha), x),
    y,
    args=[x, w, alpha],
    id="m.prime/inverse",
    text="M has an inverse on (0, 1).",
)

# The law of the portfolio's loss. Its density is fhat(z) at the loss M(z; w, st).
N = w * st * Psi(z - st) + 1 - w
fhat = a * exp(z**2 / 2 - (a * z - b) ** 2 / 2) / N
z_of_x = M_inv.subs(alpha, st)
law = [PD, rho, w, sigma_T]

F_VM = d.define("cdf", Phi(a * z_of_x - b), args=[x, *law])
f_VM = d.define("pdf", fhat.subs(z, z_of_x), args=[x, *law], source="equation (6)")
quantile = d.define("quantile", M(v(q), w, st), args=[q, *law], source="Table 2")

# Its moments.
Rc, e = R(c, sigma_T), c - (1 + rho) * sigma_T
ELoss = d.define("expected_loss", M(c, w, sigma_T), args=[PD, w, sigma_T], source="Proposition 5")
lgd = d.define("lgd", 1 - w * Rc, args=[PD, w, sigma_T], source="equation (11)")
Var = d.define(
    "variance",
    Phi2(c, c, rho)
    - PD**2
    + w**2 * PD**2 * Rc**2 * (exp(rho * sigma_T**2) * Phi2(e, e, rho) / Phi(c - sigma_T) ** 2 - 1)
    - 2 * w * PD**2 * Rc * (Phi2(c - sigma_T, c - rho * sigma_T, rho) / (Phi(c - sigma_T) * PD) - 1),
    args=law,
    source="equation (10)",
)
r = d.symbols("r", "(-1, 1)")
d.define("Phi2", Phi2(s, t, r), args={"s": s, "t": t, "rho": r}, source="equation (9)")

# Capital, here and under Basel's advanced internal-ratings-based approach.
lambda_B = LGD * irb.maturity_adjustment(PD, T)
K_B = d.define("airb_capital", irb.capital(PD, LGD, rho, T), args=[PD, rho, LGD, T], source="equation (12)")
K_VM = d.define("capital", M(v(irb.CONFIDENCE), w, st) - ELoss, args=law, source="equation (13)")

# gamma*(y0) is the supremum of W. For y0 > 0 it is attained, at y_peak.
W = (y0 - y) * Psi(y)
y_peak = d.implicit(
    "y_peak",
    W.diff(y),
    y,
    between=(-oo, oo),
    assuming=y0 > 0,
    id="gamma-star/peak",
    text="For y0 > 0, W has one critical point.",
)
W_peak = W.subs(y, y_peak)
gamma_star = d.define("gamma_star", Piecewise((1, y0 <= 0), (W_peak, True)), source="Lemma 3")
