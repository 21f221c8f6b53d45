"""Table 1 and Section 4: capital categories, and the constraints that regulation and funding set."""

from typing import Any

from derivations import And, Eq, Ge, Gt, Iff, Implies, Le, Lt, Or
from derivations.papers.car_control.dynamics import A, K, d
from derivations.papers.car_control.optimal_law import rho

CAR, T1CAR, TCAR, TE = d.symbols("CAR T1CAR TCAR TE")


def at_least(total: str, tiers: str) -> Any:
    return And(Ge(CAR, total), Ge(T1CAR, tiers), Ge(TCAR, tiers))


well, adequate, under = at_least("0.10", "0.06"), at_least("0.08", "0.04"), at_least("0.06", "0.03")
critical = Le(TE, "0.02")
printed_row_4 = And(Or(Lt(CAR, "0.06"), Ge(T1CAR, "0.03"), Ge(TCAR, "0.03")), Gt(TE, "0.02"))
significant = And(Or(Lt(CAR, "0.06"), Lt(T1CAR, "0.03"), Lt(TCAR, "0.03")), Gt(TE, "0.02"))


def classifies(row_4: Any) -> Any:
    return Iff(row_4, ~Or(well, adequate, under, critical))


d.erratum(
    "table-1",
    printed=classifies(printed_row_4),
    corrected=classifies(significant),
    counterexample={CAR: "0.12", T1CAR: "0.08", TCAR: "0.08", TE: "0.05"},
    text="Row 4 of Table 1 holds exactly the banks that are in no other row. It needs < 0.03, twice.",
    severity="slip",
    impact="None on the model. As printed, some banks are in rows 1 and 4, and some are in none.",
)
# The first three rows are nested, so the first match counts, once critical banks are set aside.
categories = d.classify(
    "category",
    {
        "critically undercapitalised": critical,
        "well capitalised": well,
        "adequately capitalised": adequate,
        "undercapitalised": under,
        "significantly undercapitalised": significant,
    },
    source="Table 1, corrected",
)


def capital_category(CAR: Any, T1CAR: Any, TCAR: Any, TE: Any) -> str:
    """A bank's category in Table 1, from its three capital ratios and its tangible equity, as fractions."""
    return categories.evaluate(CAR=CAR, T1CAR=T1CAR, TCAR=TCAR, TE=TE)


loans, new_loans, liquidation = d.symbols("Lambda Lambda_1 lambda", "(0, oo)")
d.claim(
    "eq-25",
    And(Iff(rho * A <= K, rho <= K / A), Iff(liquidation * loans <= K, K / loans >= liquidation)),
    text="The constraints (25) and (26) on capital are constraints on its ratios.",
)

psi, risky_psi = d.symbols("psi psi_tilde", "(0, 1)")
profit, risky_profit = d.symbols("Pi_p Pi_p_tilde", "[0, oo)")
loss = d.symbols("Pi_n", "(-oo, 0)")
expected_profit = (1 - psi) * profit + psi * loss
d.erratum(
    "social-value",
    printed=Eq(expected_profit, (1 - psi) * profit - psi * loss),
    corrected=Eq(expected_profit, (1 - psi) * profit - psi * abs(loss)),
    counterexample={psi: "0.1", profit: 10, loss: -20},
    text="The expected value of the new loans, when (27) makes the profit Pi_n on failure negative.",
    severity="slip",
    impact="None if Pi_n is read there as the size of the loss.",
)
d.note(
    "sec-4.3-ratios",
    "In the three cases that lead to (32), read kappa = K/Lambda_1 for K. The case kappa = 1 is "
    "unconstrained by (28), but (32) leaves it out.",
)

G, raised = d.symbols("G K_star", "(0, oo)")
beta_m = d.symbols("beta_m", "(1, oo)")
riskier = [risky_psi > psi, risky_profit > profit]
most_promised = profit - (1 - risky_psi) / (risky_psi - psi) * (risky_profit - profit)
d.claim(
    "eq-29",
    Iff((1 - psi) * (profit - G) >= (1 - risky_psi) * (risky_profit - G), most_promised >= G),
    assuming=riskier,
    text="The bank prefers the safer project exactly when the promised return G meets (29).",
)
d.claim(
    "eq-29/room",
    Iff(most_promised > 0, (1 - psi) * profit > (1 - risky_psi) * risky_profit),
    assuming=riskier,
    text="A positive G meets (29) only if the safer project is worth strictly more; the paper allows a tie.",
)
most_raised = (1 - psi) / beta_m * most_promised
d.claim(
    "eq-30-cap",
    And(raised <= most_raised, 1 - raised / new_loans >= 1 - most_raised / new_loans),
    assuming=[riskier, most_promised >= G, (1 - psi) * G >= beta_m * raised],
    text="(29) and the investors' condition (30) cap the funds raised, and so set a floor under the ratio.",
)

p_Y, p_N, chance_Y = d.symbols("p_Y p_N P_Y", "[0, 1]")
failure = p_Y * chance_Y + p_N * (1 - chance_Y)
d.claim(
    "eq-34",
    Implies(p_Y <= p_N, And(p_Y <= failure, failure <= p_N)),
    text="The chance of failure lies between the conditional ones, labelled so that p_Y is the smaller.",
)
