"""Tables 1 to 3, and the numbers in the text."""

from itertools import pairwise

from sympy import Expr

from derivations import And, Eq, Implies, Phi, exact, rounds_to, total
from derivations.papers.irb_solvency.failure import failure, failure_one, loan_rate
from derivations.papers.irb_solvency.insufficiency import insufficiency, insufficiency_rho
from derivations.papers.irb_solvency.model import (
    PD,
    alpha,
    calibrated,
    correlation,
    each,
    invested,
    lgd,
    p,
    paper,
    rho,
    xi,
    z,
)
from derivations.papers.irb_solvency.pricing import delta
from derivations.papers.irb_solvency.salop import TWO_CLASSES, M, beta, fewer, r_M


def percentages(printed: str) -> list[Expr]:
    return [exact(value) / 100 for value in printed.split()]


# Table 1: the ratings AAA to CCC, and four portfolios from the safest to the riskiest.
RATINGS = {p: percentages("0.01 0.02 0.06 0.18 1.06 4.94 19.14")}
SHARES = {
    "High": percentages("3.8 5.9 29.3 38.0 19.1 2.7 1.3"),
    "Average": percentages("2.9 5.0 13.4 31.2 32.4 11.1 4.0"),
    "Low": percentages("1.0 1.5 3.7 16.5 38.1 32.4 6.8"),
    "Very low": percentages("0.5 1.0 3.2 13.2 35.6 37.0 9.5"),
}
PORTFOLIOS = {name: {**RATINGS, alpha: shares} for name, shares in SHARES.items()}
HIGH, AVERAGE, LOW, VERY_LOW = PORTFOLIOS.values()
BUFFERS = {f"xi = {value}": {xi: value} for value in ("1/4", "1/2", "1")}
PRICES = {lgd: "0.45", delta: "0.04"}

# To compare two portfolios of Table 1.
riskier = paper.lists("riskier", "[0, oo)")
NEIGHBOURS = [{**RATINGS, alpha: safe, riskier: risky} for safe, risky in pairwise(SHARES.values())]
both_invested = [invested, total(riskier) > 0]

paper.erratum(
    "table-1",
    printed=Eq(total(alpha), 1),
    corrected=abs(total(alpha) - 1) <= exact("0.1%"),
    at=[{alpha: shares} for shares in SHARES.values()],
    text="Each column of Table 1 sums to 1, as (1) asks. High sums to 100.1%.",
    severity="edge",
    impact="Rounding, and harmless: (14) and (28) do not depend on the scale of the shares.",
)
paper.erratum(
    "table-2",
    printed=paper.table(
        insufficiency,
        rows=BUFFERS,
        columns=PORTFOLIOS,
        unit="%",
        printed="""
            3.58 5.46 7.17 7.83
            0.83 1.18 1.55 1.70
            0.1  0.1  0.1  0.1""",
    ),
    corrected=paper.table(
        insufficiency, rows=[{xi: "1/4"}], columns=PORTFOLIOS, unit="%", printed="3.57 5.47 7.17 7.83"
    ),
    text="Table 2: P_I for the four portfolios.",
    severity="edge",
    impact="Two cells are off by one in the last digit. The rounding of Table 1's shares can explain both.",
)
paper.claim(
    "table-3",
    paper.table(
        failure,
        rows=BUFFERS,
        columns=PORTFOLIOS,
        at=PRICES,
        unit="%",
        printed="""
            1.90 2.15 2.33 2.33
            0.50 0.54 0.57 0.56
            0.07 0.05 0.04 0.04""",
    ),
    text="Table 3: P_F for the four portfolios, with the inferred delta = 0.04.",
)
paper.note(
    "table-3",
    "The paper prints neither delta nor lgd. delta = 0.04 is inferred from Table 3, which it reproduces. "
    "lgd cancels; 0.45 stands in for it.",
)
paper.claim(
    "table-3/delta-at-least",
    failure > exact("2.335%"),
    at={**VERY_LOW, **PRICES, xi: "1/4", delta: "0.038"},
    text="delta is above 0.038, or Very low at xi = 1/4 would not round to 2.33%.",
)
paper.claim(
    "table-3/delta-at-most",
    failure < exact("0.565%"),
    at={**LOW, **PRICES, xi: "1/2", delta: "0.0402"},
    text="delta is below 0.0402, or Low at xi = 1/2 would not round to 0.57%.",
)

specialised = insufficiency_rho.subs(rho, correlation)
paper.claim(
    "text-specialised",
    paper.table(
        specialised,
        rows=[{PD: value} for value in ("0.001", "0.01", "0.1")],
        columns=[{xi: "1/2"}, {xi: "1/4"}],
        unit="%",
        printed="0.5 1.7 \n 0.9 3.8 \n 2.7 11.5",
    ),
    text="P_I of a bank with one class of loans.",
)

multiple = insufficiency / exact("0.001")
for name, bank, share, statement in (
    ("over-8", HIGH, "1/2", (multiple > 8) & (multiple < 9)),
    ("17", VERY_LOW, "1/2", rounds_to(multiple, "17")),
    ("nearly-36", HIGH, "1/4", (multiple > exact("35.5")) & (multiple < 36)),
    ("over-78", VERY_LOW, "1/4", (multiple > 78) & (multiple < 79)),
):
    paper.claim(
        f"text-multiples/{name}",
        statement,
        at={**bank, xi: share},
        text="P_I as a multiple of the nominal 0.1%.",
    )
paper.claim(
    "text-summary/quarter",
    And(
        rounds_to(1 - insufficiency, "95%"),
        rounds_to(insufficiency, "5.5%"),
        rounds_to(1 / insufficiency, "2e1"),
    ),
    at={**AVERAGE, xi: "1/4"},
    text="At xi = 1/4 the average bank is short of capital about one year in twenty.",
)
paper.claim(
    "text-summary/half",
    rounds_to(1 - insufficiency, "99%") & rounds_to(insufficiency, "1.2%"),
    at={**AVERAGE, xi: "1/2"},
    text="At xi = 1/2 its capital suffices with probability 99%.",
)
paper.claim(
    "text-pf-range",
    paper.table(
        failure,
        rows=[{xi: "1/2"}, {xi: "1/4"}],
        columns={"Average": AVERAGE},
        at=PRICES,
        unit="%",
        printed="0.5 \n 2.1",
    ),
    text="The average bank fails with probability 0.5% to 2.1%.",
)
paper.note("text-pf-range", "The text has 2.2% for 2.149%, which is Table 3's 2.15 rounded a second time.")

in_rho = insufficiency_rho.diff(rho)
CORRELATIONS = ("0.12", "0.15", "0.18", "0.21", "0.24")
paper.erratum(
    "text-rho",
    printed=in_rho > 0,
    corrected=in_rho < 0,
    at=[
        {PD: pd, xi: share, rho: value}
        for pd in ("0.0003", "0.01", "0.05")
        for share in ("1/4", "1/2")
        for value in CORRELATIONS[::2]
    ],
    text="For sensible calibrations P_I mostly rises with rho. At each of these 18 it falls.",
    impact="Required capital rises with rho too. No table or theorem rests on this aside.",
)
paper.erratum(
    "fn-8-general",
    printed=in_rho.subs(PD, exact("0.001")) > 0,
    corrected=(in_rho.subs(PD, exact("0.001")) < 0) & (in_rho.subs(PD, exact("0.2")) > 0),
    at=[{xi: "0.6", rho: value} for value in CORRELATIONS],
    text="P_I typically rises with rho for a low p, such as 0.001. It falls there, and rises at p = 0.2.",
    impact="The directions are those of 1 - P_I, which the footnote's own example is about.",
)
example = in_rho.subs({PD: exact("0.1"), xi: exact("0.6")})
paper.claim(
    "fn-8-example/rises",
    example < 0,
    assuming=[rho >= exact("0.12"), rho <= exact("0.18")],
    text="For p = 0.1 and xi = 0.6, 1 - P_I rises with rho on [0.12, 0.18].",
)
paper.claim(
    "fn-8-example/falls",
    example > 0,
    assuming=[rho >= exact("0.19"), rho <= exact("0.24")],
    text="It falls on [0.19, 0.24].",
)

higher_PD = paper.symbols("higher_PD", "(0, 1)")
STEPS = [
    {**PRICES, PD: low, higher_PD: high} for low, high in pairwise(("0.001", "0.003", "0.01", "0.03", "0.1"))
]
paper.claim(
    "text-specialised-pf/rate",
    loan_rate.xreplace({PD: higher_PD}) > loan_rate,
    at=[{**step, **buffer} for step in STEPS for buffer in BUFFERS.values()],
    text="A specialised bank's loan rate rises along p = 0.001, 0.003, 0.01, 0.03, 0.1, at each xi.",
)
paper.claim(
    "text-specialised-pf/failure",
    failure_one.xreplace({PD: higher_PD}) < failure_one,
    at=[{**step, xi: 1} for step in STEPS],
    text="For xi = 1 its P_F falls along them.",
)

rises_with_risk = failure.xreplace({alpha: riskier}) > failure
paper.erratum(
    "text-pf-risk",
    printed=rises_with_risk,
    assuming=both_invested,
    at={**NEIGHBOURS[2], **PRICES, xi: "1/2"},
    text="The abstract and the conclusion say that P_F rises with the portfolio's risk. At xi = 1/2 it is "
    "higher for Low than for Very low.",
    impact="It holds for a small xi. At xi = 1 the order is reversed, as Section 6 itself notes.",
)
paper.claim(
    "text-pf-risk/corrected",
    rises_with_risk,
    assuming=both_invested,
    at=[{**pair, **PRICES, xi: "1/4"} for pair in NEIGHBOURS],
    text="At xi = 1/4 it rises from each portfolio of Table 1 to the next.",
)

premium = calibrated(r_M.xreplace({M: fewer}) - r_M)
paper.claim(
    "fn-3/rates",
    premium > 0,
    at={**AVERAGE, **PRICES, xi: "1/4", beta: ["0.01"] * 7, fewer: 10, M: 100},
    text="For the average bank with equal distance costs, each rate is higher with 10 banks than with 100.",
)
paper.claim(
    "salop.cheaper-class",
    Implies(beta < exact("0.001"), premium < 0),
    at={**TWO_CLASSES, beta: ["0.00001", "0.1"], fewer: 10, M: 100},
    text="That needs similar distance costs. A class with almost none can get cheaper.",
)

# Basel III's 9.5% of equity is more than Basel II's 8% of capital, so xi exceeds 1.
equity = exact("9.5/8")
covered = calibrated(each.covered).subs(xi, equity)
z_equity = paper.implicit(
    "z_bar_basel_3",
    Eq(total(alpha * calibrated(each.defaults(z))), total(alpha * covered)),
    z,
    assuming=[invested, covered > 0, covered < 1],
    id="basel-3.unique",
    text="(14) still has exactly one solution at xi = 9.5/8, while each covered default rate is in (0, 1).",
)
paper.claim(
    "text-basel-3",
    (Phi(-z_equity) < exact("0.001")) & (z_equity.xreplace({alpha: riskier}) > z_equity),
    at=NEIGHBOURS,
    text="With 9.5% of equity, capital suffices with over 99.9%, and more often the riskier the portfolio.",
)
