"""M banks on Salop's circle: equations (17), (18) and (22) to (29), and Lemmas 1 and 2."""

from sympy import Expr, oo

from derivations import And, Eq, Iff, Phi, have, limit, squeeze, total, use
from derivations.papers.irb_solvency.failure import (
    beyond,
    for_each_class,
    margins,
    margins_fall,
    markups,
    z_hat,
)
from derivations.papers.irb_solvency.insufficiency import BANK
from derivations.papers.irb_solvency.model import (
    AT_EACH,
    EACH_IS_A_RATE,
    alpha,
    calibrated,
    invested,
    lgd,
    p,
    paper,
    t,
    xi,
    z,
)
from derivations.papers.irb_solvency.pricing import (
    delta,
    each_book,
    margin_crosses,
    margin_falls,
    margin_is_lower,
    markup,
    repaid_rises,
    surviving,
)

M, fewer = paper.symbols("M fewer", "[2, oo)")
beta = paper.lists("beta", "(0, oo)")  # the cost of distance, over 1 - p
r, rbar = paper.lists("r rbar", "[0, oo)")  # the loan rates of one bank and of its rivals
d = paper.lists("d", "[0, oo)")  # its loans
y, success = paper.symbols("y success")  # a firm's distance from it, and the return on the firm's project
book = each_book


def Q(rate: Expr, distance: Expr) -> Expr:
    return (1 - p) * (success - rate) - beta * (1 - p) * distance  # (17)


def V_i(r: Expr, z: Expr) -> Expr:
    return book.value(r, z)  # (26)


demand = alpha / M + alpha / beta * (rbar - r)  # (18)
reach = 1 / (2 * M) + (rbar - r) / (2 * beta)
paper.claim(
    "eq-18",
    Iff(Eq(Q(r, y), Q(rbar, 1 / M - y)), Eq(y, reach)) & Eq(demand, 2 * alpha * reach),
    text="The bank lends on both sides up to the firm that is indifferent, while that is within 1/M.",
)


def profit(z: Expr) -> Expr:
    return total(d * book.profit(r, z))  # (20)


threshold = paper.implicit(
    "z_hat_at_rates",
    profit(z),
    z,
    assuming=total(d) > 0,
    by=EACH_IS_A_RATE,
    source="equation (23)",
    id="eq-23/unique",
    text="At any loans and rates, the bank's profit is zero at exactly one z.",
)
paper.claim(
    "eq-25",
    Eq(
        -total(d * book.k) + surviving(profit(t)) / (1 + delta),
        total(d * (-book.k + surviving(book.profit(r, t)) / (1 + delta))),
    ),
    text="The bank's value (22) is the sum of the values of its loans.",
)
paper.claim(
    "eq-43",
    Eq(surviving(profit(t)).diff(z).subs(z, threshold), 0),
    assuming=total(d) > 0,
    text="The term of (42) that passes through the threshold vanishes, since profit is zero there.",
)

own_threshold = threshold.subs(d, demand)
V = total(demand * V_i(r, own_threshold))  # (25)


def marginal_value(z: Expr) -> Expr:
    return -alpha / beta * V_i(r, z) + demand / (1 + delta) * book.repaid(z)


paper.claim(
    "lemma-1-foc",
    Eq(V.diff(r), marginal_value(own_threshold)),
    assuming=[demand >= 0, total(demand) > 0],
    text="The derivative of the bank's value in one loan rate, with the threshold moving.",
)
stationary = Eq(marginal_value(z).subs(rbar, r), 0)
eq_27 = Eq(V_i(r, z), beta / ((1 + delta) * M) * book.repaid(z))
eq_28 = Eq(total(alpha * book.profit(r, z)), 0)
paper.claim(
    "eq-27",
    And(
        Iff(stationary, eq_27),
        Iff(Eq(profit(z).subs(d, demand).subs(rbar, r), 0), eq_28),
        Iff(eq_27, Eq(r, book.break_even(z) + beta / M)),
    ),
    assuming=alpha > 0,
    text="At equal rates the conditions are (27) and (28), and (27) adds beta/M to the break-even rate.",
)
paper.note("eq-27", "The prose puts M on the left side of (27). It is on the right.")

z_M = paper.implicit(
    "z_hat_salop",
    margins(z, beta / M),
    z,
    assuming=invested,
    by=for_each_class(margin_falls, margin_crosses, at={markup: beta / M}),
    source="equations (27) and (28)",
    id="salop.unique",
    text="(27) and (28) have exactly one solution, for any portfolio and any M.",
)
r_M = book.break_even(z_M) + beta / M
V_M = beta / ((1 + delta) * M) * book.repaid(z_M)
MARKET = {**BANK, "lgd": lgd, "delta": delta, "beta": beta, "M": M}
failure_salop = paper.define(
    "failure_salop", calibrated(Phi(-z_M)), args=MARKET, source="equations (27) and (28)"
)

# A bank may move each rate by up to beta/M before it loses the class, or takes all of its neighbours' loans.
move = paper.lists("move", "[-1, 1]")
deviation = {d: alpha / M * (1 - move), r: r_M + move * beta / M}
V_deviating = total(d * V_i(r, threshold)).subs(deviation, simultaneous=True)
TWO_CLASSES = {p: ["0.001", "0.1"], alpha: ["1/2", "1/2"], xi: "1/4", lgd: "0.45", delta: "0.04"}
paper.erratum(
    "lemma-1",
    printed=calibrated(V_deviating) <= calibrated(total(alpha / M * V_M)),
    at={**TWO_CLASSES, beta: ["0.01", "0.01"], M: 10000, move: [0, 1]},
    text="Lemma 1: a symmetric equilibrium exists. The solution of (27) and (28) is the only candidate, so "
    "no bank may gain by leaving it. Here a bank that prices itself out of the riskier class does.",
    impact="The proof checks first-order conditions only. With several classes and many banks, specialising "
    "can pay. Table 3 stands for a bank that holds the given portfolio at break-even rates.",
)
paper.claim(
    "lemma-1/corrected",
    Eq(z, z_M),
    assuming=[invested, alpha > 0, stationary, eq_28],
    by=[
        have(Eq(r, book.break_even(z) + beta / M)),
        have(Eq(margins(z, beta / M), eq_28.left)),
        have(Eq(margins(z, beta / M), 0)),
    ],
    text="A symmetric equilibrium, if there is one, is the solution of (27) and (28).",
)

small = paper.claim(
    "lemma-2/bound",
    And(Eq(V_i(r_M, z_M), V_M), V_M > 0, V_M < beta / M),
    assuming=invested,
    text="At that solution each loan is worth less than beta/M.",
)
paper.claim(
    "lemma-2",
    Eq(limit(V_M, M, oo), 0),
    assuming=invested,
    by=[squeeze(0, beta / M, where=M > 2), small],
    text="Lemma 2: as M grows, the value of each loan tends to 0, which is (29).",
)
distance_income = total(alpha * beta * (1 - book.defaults(z)))
paper.claim(
    "lemma-2/above",
    z_M > z_hat,
    assuming=invested,
    by=[have(distance_income.subs(z, z_hat) > 0), *beyond(z_M, z_hat, beta / M)],
    text="The threshold lies above the competitive one.",
)
paper.claim(
    "lemma-2/threshold",
    z_M < z,
    assuming=[invested, -M * margins(z) > distance_income],
    by=use(margins_fall, {t: z_M, markups: beta / M}),
    text="Once M is large enough, it lies below any z at which the competitive margin is negative.",
)
paper.claim(
    "lemma-2/beyond",
    margins(z) < 0,
    assuming=[invested, z > z_hat],
    by=[
        *for_each_class(margin_is_lower, at={z: z_hat, t: z, markup: 0}),
        have(margins(z) < margins(z_hat)),
    ],
    text="That is any z above the competitive threshold, which is therefore its limit.",
)

z_fewer = z_M.subs(M, fewer)
safer = paper.claim(
    "fn-3/threshold",
    z_fewer > z_M,
    assuming=[invested, fewer < M],
    by=[have(distance_income.subs(z, z_M) > 0), *beyond(z_fewer, z_M, beta / fewer)],
    text="Fewer banks mean a higher threshold.",
)
paper.claim(
    "fn-3",
    (Phi(-z_fewer) < Phi(-z_M)) & (V_M.subs(M, fewer) > V_M),
    assuming=[invested, fewer < M],
    by=[safer, use(repaid_rises, {**AT_EACH, z: z_M, t: z_fewer})],
    text="So they mean a lower P_F and more valuable loans, for any portfolio.",
)
