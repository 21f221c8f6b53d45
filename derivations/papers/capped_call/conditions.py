"""The first-order conditions (4) and (5), for unspecified demand and production functions."""

from typing import Any

from sympy import Expr, exp

from derivations import Eq, Phi, phi
from derivations.papers.capped_call.model import (
    R_D,
    R_L,
    C_b,
    D,
    K,
    L,
    P,
    Q,
    R,
    S_b,
    V,
    X,
    Z,
    a1,
    a2,
    b1,
    b2,
    d1,
    d2,
    delta,
    e,
    net_loan_positive,
    paper,
    q,
    sigma,
    sigma_b,
    sigma_f,
)

loans = paper.function("loans", R_L, where=lambda f: [f > 0, f.diff(R_L) < 0])
output = paper.function("output", L, where=lambda f: [f > 0, f.diff(L) > 0])
price = paper.function("price", Q, where=lambda f: [f > 0, f.diff(Q) < 0])
ratio = paper.function("ratio", L, where=lambda f: [f > 0, f.diff(L) > 0])

# The paper's names for their slopes. Its tables put Q_L = q_L = 0, so these two may be zero.
L_R, P_Q = paper.symbols("L_R P_Q", "(-oo, 0)")
Q_L, q_L = paper.symbols("Q_L q_L", "[0, oo)")
RESPONSES = {
    L: loans,
    Q: output(loans),
    P: price(output(loans)),
    q: ratio(loans),
    L_R: loans.diff(R_L),
    Q_L: output.diff(L)(loans),
    P_Q: price.diff(Q)(output(loans)),
    q_L: ratio.diff(L)(loans),
}


def funded(expr: Any) -> Any:
    """With deposits written as K/q."""
    return expr.xreplace({D: K / q})


def slope(expr: Expr) -> Expr:
    """The total derivative in the loan rate, in the paper's names."""
    derivative = funded(expr).xreplace(RESPONSES).diff(R_L)
    return derivative.xreplace({response: name for name, response in RESPONSES.items()})


def claim(id: str, statement: Any, *, assuming: Any = (), text: str) -> None:
    """A claim about a bank with deposits K/q and a positive strike."""
    paper.claim(id, funded(statement), assuming=[funded(Z) > 0, assuming], by=net_loan_positive, text=text)


# The first cell of the tables.
W = {P: 10, Q: 19, R_L: "0.0375", L: 240, L_R: -1600, P_Q: "-0.5", Q_L: 0, q: "0.08", q_L: 0, K: 20}
W |= {R: "0.03", R_D: "0.025", sigma_f: "0.1", sigma: "0.1", sigma_b: "0.1"}

dX, dZ, dd1, dd2, dC, dS = map(slope, (X, Z, d1, d2, C_b, S_b))
m = (P_Q * Q + P) * Q_L * L_R  # the slope of revenue
discount = exp(-delta)
dV = dX - (dX - X) * e * Phi(-a2) + m * Phi(-a1)  # as eq-4-dV/corrected shows
marginal = funded(dV * Phi(d1) - dZ * discount * Phi(d2))  # as eq-4-cancel/result shows

claim(
    "eq-4",
    Eq(dC, dV * Phi(d1) + V * phi(d1) * dd1 - dZ * discount * Phi(d2) - Z * discount * phi(d2) * dd2),
    text="The slope of capped equity in the loan rate.",
)
claim(
    "eq-4-cancel/terms",
    Eq(V * phi(d1) * dd1, Z * discount * phi(d2) * dd2) & Eq(dd1, dd2),
    text="The two density terms of (4) cancel.",
)
claim("eq-4-cancel/result", Eq(dC, marginal), text="What is left of (4).")
paper.claim(
    "eq-4-put-cancel",
    Eq(P * Q * phi(a1) * slope(a1), X * e * phi(a2) * slope(a2)) & Eq(slope(a1), slope(a2)),
    text="So do the density terms in the slope of the put.",
)

Y = (L + (1 + R_L)) * L_R  # as printed, where dX is meant
paper.erratum(
    "eq-4-dV",
    printed=Eq(slope(V), Y - (m * Phi(a1) - Y - X * e * Phi(a2)) + (m - Y - X * e)),
    corrected=Eq(slope(V), dX - (m * Phi(a1) - (dX - X) * e * Phi(a2)) + (m - (dX - X) * e))
    & Eq(slope(V), dV),
    counterexample=W,
    text="The slope of the net loan.",
    severity="slip",
    impact="Moving parentheses repairs it, so the slip may be the transcription's. Nothing else changes.",
)

paper.claim("eq-4-dZ", Eq(dZ, ((R - R_D) * K * q_L / q**2 + 1 + R) * L_R), text="The slope of the strike.")
paper.claim(
    "eq-4-dZ-sign",
    dZ < 0,
    assuming=R >= R_D,
    text="The strike falls with the loan rate, given R >= R_D as in all the paper's examples.",
)
paper.erratum(
    "unstated-spread",
    printed=dZ < 0,
    counterexample={**W, R: "0.02", q_L: "0.1"},
    text="The strike falls with the loan rate, whatever R and R_D are.",
    severity="edge",
    impact="The paper does not state R >= R_D, which is enough (eq-4-dZ-sign) and holds in its examples.",
)

stationary = Eq(marginal, 0)  # (4)
claim(
    "eq-4-signs",
    (dV * Phi(d1) < 0) & (dZ * discount * Phi(d2) < 0),
    assuming=[R >= R_D, stationary],
    text="Where (4) holds, both of its terms are negative.",
)

claim(
    "eq-5",
    Eq(
        dS,
        dX * Phi(b1) + X * phi(b1) * slope(b1) - dZ * discount * Phi(b2) - Z * discount * phi(b2) * slope(b2),
    ),
    text="The slope of naked equity in the loan rate.",
)
claim(
    "eq-5-cancel",
    Eq(X * phi(b1) * slope(b1), Z * discount * phi(b2) * slope(b2)) & Eq(slope(b1), slope(b2)),
    text="The two density terms of (5) cancel.",
)
paper.claim(
    "eq-5-dVb",
    Eq(dX, L + (1 + R_L) * L_R),
    text="The slope of the repayment. The strike is that of (2), so its slope is the same.",
)
claim(
    "eq-5-dVb-sign/stationary",
    dX < 0,
    assuming=[R >= R_D, Eq(dS, 0)],
    text="Where (5) holds, the repayment falls with the loan rate. Falling demand alone is not enough.",
)
