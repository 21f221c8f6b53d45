"""Tables 1 to 4, and Figures 1 to 3, which draw them."""

from typing import Any

from sympy import Expr

from derivations import And, Eq, exact
from derivations.papers.capped_call.conditions import L_R, Q_L, q_L
from derivations.papers.capped_call.model import (
    R_D,
    R_L,
    B,
    C_b,
    D,
    K,
    L,
    P,
    P_f,
    Q,
    R,
    S_b,
    X,
    paper,
    q,
    sigma,
    sigma_b,
    sigma_f,
)

CALIBRATION = {R: "0.03", R_D: "0.025", D: 250, K: 20, sigma_f: "0.1", sigma: "0.1", sigma_b: "0.1"}
DEMAND = {Q: 39 - 2 * P, L: 300 - 1600 * R_L, L_R: -1600}
CONSTANT = {q: "0.08", q_L: 0, Q_L: 0}  # neither deposits nor output respond to the loan
PRICES = [10 + exact("0.5") * n for n in range(8)]
RATES = [exact("3.75%") + exact("0.25%") * n for n in range(10)]
GRID = [{P: price, R_L: rate} for price in PRICES for rate in RATES]


def tabulated(expr: Any, changes: dict | None = None) -> Any:
    """As a function of P and R_L alone, along the tables' two demand lines."""
    values = {**CALIBRATION, **DEMAND, **CONSTANT, **(changes or {})}
    return expr.xreplace({symbol: exact(value) for symbol, value in values.items()})


def table(expr: Expr, printed: str, prices: list[Expr] = PRICES) -> Any:
    rows, columns = [{P: price} for price in prices], [{R_L: rate} for rate in RATES]
    return paper.table(expr, rows=rows, columns=columns, printed=printed)


def quoted(expr: Expr, cells: list[dict], printed: str) -> Any:
    """Values at some cells, as a table of one row."""
    return paper.table(expr, rows={"": {}}, columns=cells, printed=printed)


put, capped, naked = map(tabulated, (P_f, C_b, S_b))
cap = naked - capped

TABLE_1 = """
    49.907 45.932 41.980 38.063 34.196 30.398 26.695 23.118 19.702 16.486
    50.896 46.915 42.955 39.026 35.142 31.322 27.589 23.973 20.509 17.235
    52.879 48.889 44.914 40.964 37.051 33.190 29.404 25.717 22.164 18.781
    55.862 51.860 47.870 43.896 39.949 36.039 32.186 28.411 24.742 21.215
    59.848 55.838 51.834 47.839 43.860 39.905 35.987 32.121 28.332 24.647
    64.840 60.824 56.811 52.802 48.800 44.811 40.841 36.902 33.008 29.180
    70.837 66.818 62.801 58.784 54.770 50.760 46.758 42.770 38.804 34.871
    77.836 73.817 69.797 65.778 61.758 57.740 53.724 49.712 45.708 41.716
"""
TABLE_2 = """
     1.212  1.800  2.599  3.648  4.975  6.595  8.499 10.654 13.003 15.466
     1.091  1.634  2.379  3.365  4.626  6.180  8.024 10.132 12.451 14.905
     0.877  1.336  1.978  2.844  3.973  5.392  7.109  9.111 11.355 13.775
     0.620  0.969  1.472  2.170  3.108  4.322  5.835  7.652  9.750 12.080
     0.375  0.608  0.957  1.461  2.165  3.114  4.346  5.885  7.737  9.877
     0.187  0.318  0.524  0.838  1.299  1.954  2.848  4.025  5.516  7.330
     0.073  0.132  0.231  0.391  0.641  1.020  1.572  2.347  3.393  4.751
     0.021  0.040  0.076  0.138  0.244  0.416  0.688  1.100  1.702  2.546
"""
TABLE_3 = """
    26.568 26.944 27.311 27.668 28.016 28.353 28.680 28.996 29.300 29.591
"""
TABLE_4 = """
    25.356 25.144 24.712 24.020 23.041 21.758 20.181 18.342 16.297 14.125
    25.477 25.310 24.932 24.303 23.390 22.173 20.656 18.864 16.849 14.686
    25.691 25.608 25.333 24.824 24.043 22.961 21.571 19.885 17.945 15.816
    25.948 25.975 25.839 25.498 24.908 24.031 22.845 21.344 19.550 17.511
    26.193 26.336 26.354 26.207 25.851 25.239 24.334 23.111 21.563 19.714
    26.381 26.626 26.787 26.830 26.717 26.399 25.832 24.971 23.784 22.261
    26.495 26.812 27.080 27.277 27.375 27.333 27.108 26.649 25.907 24.840
    26.547 26.904 27.235 27.530 27.772 27.937 27.992 27.896 27.598 27.045
"""

paper.claim(
    "grid-demand",
    Eq(P, tabulated(exact("19.5") - Q / 2)) & tabulated(P * Q < X),
    at=GRID,
    text="Each cell lies on the demand line, with revenue below the repayment.",
)
paper.claim(
    "eq-5-dVb-sign/grid",
    tabulated(X).diff(R_L) < 0,
    at=[{R_L: rate} for rate in RATES],
    text="On the grid the repayment falls with the loan rate.",
)
paper.claim("table-1", table(put, TABLE_1), text="Table 1: the put.")
paper.claim("table-2", table(capped, TABLE_2), text="Table 2: capped equity.")
paper.erratum(
    "table-2-B",
    printed=table(tabulated(C_b, {K: 0}), TABLE_2),  # K enters only through B = D + K - L
    corrected=Eq(tabulated(B, {L: L}), 270 - L),
    text="Table 2 with B = 250 - L, as the prose before it has it.",
    severity="slip",
    impact="The table's own note has B = 270 - L, which gives every cell.",
)
paper.erratum(
    "table-3",
    printed=table(naked, TABLE_3, PRICES[:1]),
    corrected=table(naked, TABLE_3.replace("29.300", "29.299"), PRICES[:1]),
    text="Table 3: naked equity, which is the same at every price.",
    severity="slip",
    impact="One cell is one unit off in its last digit. No conclusion changes.",
)

second, third, fourth = ([*map(exact, printed.split())] for printed in (TABLE_2, TABLE_3, TABLE_4))
paper.claim(
    "table-4/formed",
    And(*(Eq(s - c, gap) for s, c, gap in zip(third * len(PRICES), second, fourth, strict=True))),
    text="Table 4 is printed Table 3 less printed Table 2, as the paper says.",
)
printed_gap = paper.symbols("printed_gap")
within_one_unit = (cap - printed_gap < exact("0.001")) & (printed_gap - cap < exact("0.001"))


def with_printed(cells: list[dict], printed: str) -> list[dict]:
    return [{**cell, printed_gap: gap} for cell, gap in zip(cells, printed.split(), strict=True)]


paper.claim(
    "table-4/accurate",
    within_one_unit,
    at=with_printed(GRID, TABLE_4),
    text="Each cell is within one unit in the last digit of the exact S_b - C_b.",
)
paper.claim(
    "table-4-rounding",
    table(cap, TABLE_4),
    expect="refuted",
    text="Differences of rounded values are not all correctly rounded. The paper does not say they are.",
)

for id, caption, surface, label in (
    ("fig-1", "The firm's put.", put, "P_f"),
    ("fig-2", "Capped equity.", capped, "C_b"),
    ("fig-3", "The value of the cap.", cap, "S_b - C_b"),
):
    figure = paper.figure(id, caption, x=(P, PRICES[0], PRICES[-1]), y=(R_L, RATES[0], RATES[-1]))
    figure.surface(surface, label)


CORNERS = [{P: PRICES[0], R_L: RATES[-1]}, {P: PRICES[-1], R_L: RATES[0]}]
paper.claim(
    "fig-1", quoted(put, CORNERS, "16.486 77.836"), text="The lowest and highest corners of Figure 1."
)
paper.claim(
    "fig-2", quoted(capped, CORNERS, "15.466 0.021"), text="The highest and lowest corners of Figure 2."
)
paper.note("fig-3", "The caption repeats that of Figure 2 and names C_b. The prose means S_b - C_b.")
