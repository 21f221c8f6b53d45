"""Section 2: capital, risk-weighted assets, and the dynamics of their ratio."""

from typing import Any

from sympy import Expr, Matrix

from derivations import And, Derivation, Eq, Ne
from derivations.control import SDE, brownian, dt

d = Derivation(
    "Optimal control of the capital adequacy ratio", source="Mukuddem-Petersen and Petersen (2008)"
)

t, K, kappa, u2, pi = d.symbols("t K kappa u2 pi_1")
A = d.symbols("A", "(0, oo)")
r0, r_l, r_i, u1, ry = (d.function(name, t) for name in ("r0", "r_l", "r_i", "u1", "ry"))
sigma_l, sigma_i, Sy = (d.function(name, t, where=lambda f: f > 0) for name in ("sigma_l", "sigma_i", "Sy"))
dZ_y, dZ_l, dZ_i = brownian("dZ_y dZ_l dZ_i")

losses = r_l * dt + sigma_l * dZ_l  # (3)
growth = r_i * dt + sigma_i * dZ_i  # (6)


def bank_earning(returns: Expr) -> SDE:
    """(7) and (8), when capital earns `returns`."""
    return SDE({K: K * returns + A * (u1 + u2) * dt - A * losses, A: A * (growth - losses)}, time=t)


bank = bank_earning((r0 + pi * ry) * dt + pi * Sy * dZ_y)
ratio = bank.in_terms_of({kappa: K / A})

# The paper's groups of terms.
S = sigma_l**2 + sigma_i**2
a = r0 + r_l - r_i + S
b = u1 - r_l - sigma_l**2
sharpe2 = ry**2 / Sy**2


def v(x: Expr) -> Expr:
    return sigma_l**2 * (1 - x) ** 2 + sigma_i**2 * x**2


matrix_form = (
    Matrix([[r0, u1 - r_l], [0, r_i - r_l]]) * Matrix([K, A]) * dt
    + Matrix([[A, K * ry], [0, 0]]) * Matrix([u2, pi]) * dt
    + Matrix([[K * pi * Sy, -A * sigma_l, 0], [0, -A * sigma_l, A * sigma_i]]) * Matrix([dZ_y, dZ_l, dZ_i])
)
d.claim(
    "eq-9",
    And(
        *(
            Eq(row.diff(increment), bank.ito(state).diff(increment))
            for state, row in zip((K, A), matrix_form, strict=True)
            for increment in (dt, *bank.noises)
        )
    ),
    text="The matrix system for (K, A) is (7) and (8), term by term.",
)


def equation_10(bank: SDE, ratio: SDE, excess: Expr, risk: Expr) -> tuple[Any, Any]:
    """That K/A has the printed drift and variance rate, and so has the SDE `ratio` that stands for it."""
    drifts = bank.drift(K / A).subs(K, kappa * A), ratio.drift(kappa)
    variances = bank.variance(K / A).subs(K, kappa * A), ratio.variance(kappa)
    return (
        And(*(Eq(drift, kappa * (a + excess) + b + u2) for drift in drifts)),
        And(*(Eq(variance, v(kappa) + kappa**2 * risk) for variance in variances)),
    )


drift, variance = equation_10(bank, ratio, ry * pi, (Sy * pi) ** 2)
d.claim("eq-10-drift", drift, text="Proposition 2.1: the drift of the ratio K/A, by Itô's formula.")
d.claim("eq-10-variance", variance, text="Proposition 2.1: its variance rate. Losses shock both K and A.")
d.erratum(
    "remark-rl",
    printed=Eq(-r_l + kappa * r_l, -r_l * (kappa - 1)),
    corrected=Eq(-r_l + kappa * r_l, r_l * (kappa - 1)),
    counterexample={r_l: "0.02", kappa: "0.1"},
    text="The remark after (10) gathers the terms in the loss rate.",
    severity="slip",
    impact="None: (10) itself is right.",
)
d.claim(
    "remark-sigma",
    Eq(-(sigma_l**2) + kappa * sigma_l**2, sigma_l**2 * (kappa - 1)),
    text="The remark after (10) gathers the terms in the volatility of losses.",
)
d.note(
    "eq-12",
    "The coefficients of the closed loop (12) are not defined, and its control and noise vanish at "
    "kappa = 0, unlike those of (10). Everything here rests on (10).",
)
d.claim(
    "sec-5.1.2",
    And(
        Ne(bank.drift(K).diff(u2), 0),
        Eq(bank.variance(K).diff(u2), 0),
        Ne(bank.drift(K).diff(pi), 0),
        Ne(bank.variance(K).diff(pi), 0),
        *(Eq(moment.diff(u), 0) for moment in (bank.drift(A), bank.variance(A)) for u in (u2, pi)),
    ),
    assuming=[Ne(K, 0), Ne(pi, 0), Ne(ry, 0)],
    text="Funding moves only the drift of K, the portfolio its drift and variance, and neither moves A.",
)
