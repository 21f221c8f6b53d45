"""One loan: its payoff, and its expected loss given the systematic shock. Equations (1) to (5)."""

from sympy import Max, Piecewise, exp, log, sqrt

from derivations import And, Eq, Phi, expectation
from derivations.papers.vasicek_merton.model import PD, M, R, T, c, d, rho, sigma_T, st, u, w, z

V, V0, D, L, sigma = d.symbols("V V0 D L sigma", "(0, oo)")
X, Y, mu = d.symbols("X Y mu")

payoff = Piecewise((1, V >= D), (w * V / D, True))
default = Piecewise((1, V < D), (0, True))
put = Max(1 - V / D, 0)
loss = 1 - payoff

d.claim(
    "payoff", Eq(payoff, 1 - (1 - w) * default - w * put), text="A loan is a bond less a digital and a put."
)
d.claim(
    "payoff/loss",
    Eq(loss, (1 - w) * loss.subs(w, 0) + w * loss.subs(w, 1)),
    text="The loss mixes Vasicek's and Merton's.",
)

# Equation (1), and the same as a multiple of the debt, where L = exp(mu T) V0 / D.
shock = sqrt(1 - rho) * Y + sqrt(rho) * z
V_T = V0 * exp((mu - sigma**2 / 2) * T + sigma * sqrt(T) * X)
cover = L * exp(sigma_T * X - sigma_T**2 / 2)
U = V0 * exp(mu * T - rho * sigma_T**2 / 2 + sqrt(rho) * sigma_T * z)

d.claim(
    "spot",
    Eq(V_T.subs(X, shock), (U * exp(st * Y - st**2 / 2)).subs(sigma_T, sigma * sqrt(T))),
    text="Given z, the assets are lognormal with mean U(z).",
)

d_minus = (log(L) - sigma_T**2 / 2) / sigma_T
leverage = exp(sigma_T**2 / 2 - sigma_T * c)

d.claim(
    "pd",
    Eq(expectation(default.subs(D, 1).subs(V, cover), X), Phi(-d_minus)),
    text="The probability of default is Phi(-d_-).",
)
d.claim("eq-2", Eq(L, leverage), assuming=Eq(PD, Phi(-d_minus)), text="Leverage in terms of PD.")

assets_given_z = cover.subs({X: shock, L: leverage})
p_V, p_M, p_VM, recovered = (
    expectation(amount.subs(D, 1).subs(V, assets_given_z), Y)
    for amount in (default, put, loss, Piecewise((w * V / D, V < D), (0, True)))
)
spot = leverage * exp(sqrt(rho) * sigma_T * z - rho * sigma_T**2 / 2)  # U(z)/D

d.claim("pd/conditional", Eq(p_V, Phi(u)), text="Given z it is Phi(u(z)).")
d.erratum(
    "put.line-1",
    printed=Eq(p_M, exp(mu * T) * (exp(-mu * T) * Phi(u) - spot * Phi(u - st))),
    corrected=Eq(p_M, Phi(u) - spot * Phi(u - st)),
    text="Merton's expected loss given z, as a put.",
    severity="slip",
    impact="U already holds exp(mu T). The next line is right.",
)
d.claim("put.line-2", Eq(p_M, Phi(u) - spot * Phi(u - st)), text="The put in terms of leverage.")
d.erratum(
    "eq-3.mix",
    printed=Eq(p_VM, (1 - w) * p_V + w * p_VM),
    corrected=Eq(p_VM, (1 - w) * p_V + w * p_M),
    counterexample={PD: "0.1", rho: "0.2", w: "0.5", sigma_T: "0.3", z: -1},
    text="The expected loss given z is a mixture.",
    severity="slip",
    impact="The last term is w p_M. Equation (3) is right.",
)
d.claim(
    "eq-3",
    And(Eq(p_VM, Phi(u) * (1 - w * R(u, st))), Eq(p_VM, M(u, w, st))),
    text="The loss of a large portfolio, given z.",
)
d.claim(
    "eq-4-5",
    And(Eq(p_VM / p_V, 1 - w * R(u, st)), Eq(recovered / p_V, w * R(u, st))),
    text="Loss given default and recovery rate, given z.",
)
