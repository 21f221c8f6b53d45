"""The firm's put and the bank's equity: equations (1) to (3)."""

from sympy import exp

from derivations import Derivation, Eq, Phi
from derivations.models import options

paper = Derivation("Credit risk and bank lending as a capped call", source="Tsai and Chang")

P, Q = paper.symbols("P Q", "(0, oo)")  # the firm's price and quantity
R_L = paper.symbols("R_L", "[0, oo)")  # loan rate
L = paper.symbols("L", "(0, oo)")
sigma_f, sigma, sigma_b = paper.symbols("sigma_f sigma sigma_b", "(0, oo)")  # of revenue, net and gross loan
R, R_D = paper.symbols("R R_D", "(-1, oo)")  # on liquid assets and on deposits
D, K, q = paper.symbols("D K q", "(0, oo)")  # deposits, capital, and K/D
z = paper.symbols("z")  # a standard normal shock

X = (1 + R_L) * L  # the repayment, which the paper also calls V_b
e = exp(-R_L)
a1, a2 = options.moneyness(P * Q, X, R_L, sigma_f)
P_f = paper.define(
    "put", options.put(P * Q, X, R_L, sigma_f), args=[P, Q, R_L, L, sigma_f], source="equation (1)"
)
V = X - P_f
paper.claim(
    "eq-1",
    Eq(options.put_by_payoff(P * Q, X, R_L, sigma_f, z), X * e * Phi(-a2) - P * Q * Phi(-a1)),
    text="Limited liability is a put on the firm's revenue, struck at the repayment.",
)
net_loan_positive = paper.claim("net-loan", V > 0, text="The loan net of the put is worth something.")

B = D + K - L
Z = (1 + R_D) * D - (1 + R) * B  # what the bank owes, net of its liquid assets
delta = R - R_D
indebted = Z > 0
paper.claim(
    "balance",
    Eq(L + B, K * (1 / q + 1)) & Eq(Z, (1 + R_D) * K / q - (1 + R) * (K * (1 / q + 1) - L)),
    assuming=Eq(K, q * D),
    text="The balance sheet and the strike, in terms of the capital ratio.",
)

d1, d2 = options.moneyness(V, Z, delta, sigma)
C_b = paper.define(
    "capped_equity",
    options.call(V, Z, delta, sigma),
    args=[P, Q, R_L, L, sigma_f, sigma, R, R_D, D, K],
    assuming=indebted,
    source="equation (2)",
)
paper.claim(
    "eq-2",
    Eq(options.call_by_payoff(V, Z, delta, sigma, z), V * Phi(d1) - Z * exp(-delta) * Phi(d2)),
    assuming=indebted,
    by=net_loan_positive,
    text="The bank's equity is a call on the net loan.",
)
paper.note(
    "eq-2", "That V is lognormal is an assumption. It does not follow from (1), which keeps V below X."
)

b1, b2 = options.moneyness(X, Z, delta, sigma_b)
S_b = paper.define(
    "naked_equity",
    options.call(X, Z, delta, sigma_b),
    args=[R_L, L, sigma_b, R, R_D, D, K],
    assuming=indebted,
    source="equation (3)",
)
paper.claim(
    "eq-3",
    Eq(options.call_by_payoff(X, Z, delta, sigma_b, z), X * Phi(b1) - Z * exp(-delta) * Phi(b2))
    & Eq(S_b.diff(P), 0),
    assuming=indebted,
    text="Without the cap, equity is a call on the repayment, and the firm's price does not enter.",
)
paper.note("eq-3", "The prose calls the drift mu_b a standard deviation. Nothing depends on it.")
