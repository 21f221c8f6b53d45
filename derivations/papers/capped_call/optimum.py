"""The optimal loan rate for the tables' parameters, which lies far outside their grid."""

from sympy import Expr

from derivations import Eq, Iff, Lt, Or, cases, exact, let, rounds_to
from derivations.papers.capped_call.conditions import marginal
from derivations.papers.capped_call.model import R_L, P, Q, X, paper
from derivations.papers.capped_call.statics import cross
from derivations.papers.capped_call.tables import GRID, PRICES, RATES, capped, naked, quoted, tabulated

slope = tabulated(marginal)  # the left side of (4)
curvature = slope.diff(R_L)
ROWS = [{P: price} for price in PRICES]

paper.erratum(
    "eq-4-optimum",
    printed=Eq(slope, 0) & (curvature < 0),
    corrected=(slope > 0) & (curvature > 0),
    at=GRID,
    text="The tabulated range illustrates the optimum of (4).",
    impact="Equity is rising and convex in every cell, so the tables say nothing of the optimum.",
)

# Loan demand is extended until the strike Z all but vanishes, at 17.4%.
LOWEST, HIGHEST = exact("3%"), exact("17.4%")
optimal_rate = paper.implicit(
    "optimal_rate",
    slope,
    R_L,
    between=(LOWEST, HIGHEST),
    assuming=Or(*(Eq(P, price) for price in PRICES)),
    by=cases(*((Eq(P, price), let({}, so={P: price})) for price in PRICES)),
    id="optimum/unique",
    text="At each of the tables' prices, (4) has exactly one solution between 3% and 17.4%.",
)
paper.claim(
    "optimum/maximum",
    Iff(slope > 0, R_L < HIGHEST),
    at=[{P: price, R_L: end} for price in PRICES for end in (LOWEST, HIGHEST)],
    text="Equity rises at 3% and falls at 17.4%, so that solution is the maximum.",
)


def at_optimum(expr: Expr) -> Expr:
    return expr.xreplace({R_L: optimal_rate})


paper.claim(
    "optimum/rate",
    quoted(
        optimal_rate, ROWS, "0.1053703 0.1053838 0.1054192 0.1055020 0.1056952 0.1061351 0.1070390 0.1086203"
    ),
    text="The optimal rate in each row. The tables stop at 6%.",
)
paper.claim(
    "optimum/equity",
    quoted(
        at_optimum(capped), ROWS, "32.34430 32.34421 32.34399 32.34343 32.34199 32.33814 32.32810 32.30416"
    ),
    text="Capped equity there.",
)
paper.claim(
    "optimum/side-condition",
    at_optimum(tabulated(P * Q - X)) > 0,
    at=ROWS,
    text="At each optimum revenue exceeds the repayment, against the tables' side condition.",
)
cross_at_fixed_Q = tabulated(cross)
paper.claim(
    "optimum/fixed-quantity",
    at_optimum(-cross_at_fixed_Q / curvature) < 0,
    at=ROWS,
    text="With Q held fixed, as in (6), the optimal rate falls with the price in every row.",
)

naked_slope = naked.diff(R_L)
naked_rate = paper.implicit(
    "naked_optimal_rate",
    naked_slope,
    R_L,
    between=(LOWEST, HIGHEST),
    id="eq-5-optimum/unique",
    text="(5) has exactly one solution between 3% and 17.4%.",
)
paper.claim(
    "eq-5-optimum/maximum",
    Lt(naked_slope.diff(R_L).xreplace({R_L: naked_rate}), 0)
    & rounds_to(naked_rate, "0.10530966")
    & rounds_to(naked.xreplace({R_L: naked_rate}), "32.344648"),
    text="It is a maximum, of 32.3446 at 10.53%.",
)
paper.claim(
    "eq-5-optimum/grid",
    naked_slope > 0,
    at=[{R_L: rate} for rate in RATES],
    text="It is not on the grid, where naked equity rises throughout.",
)
