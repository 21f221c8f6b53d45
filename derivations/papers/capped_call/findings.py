"""What the paper reads from its tables."""

from typing import Any

from sympy import oo

from derivations import Iff, cases, differentiate, exact, use
from derivations.models import options
from derivations.papers.capped_call.model import (
    R_L,
    C_b,
    P,
    P_f,
    Q,
    S_b,
    V,
    X,
    Z,
    delta,
    indebted,
    net_loan_positive,
    paper,
    sigma,
    sigma_b,
    sigma_f,
)
from derivations.papers.capped_call.optimum import ROWS, curvature, optimal_rate, slope
from derivations.papers.capped_call.tables import (
    GRID,
    PRICES,
    RATES,
    cap,
    capped,
    naked,
    put,
    quoted,
    tabulated,
    with_printed,
    within_one_unit,
)

PRICE_STEP, RATE_STEP = PRICES[1] - PRICES[0], RATES[1] - RATES[0]


def cell(price: Any, rate: Any) -> dict:
    return {P: exact(price), R_L: exact(rate)}


def diagonal(price: Any, rate: Any, length: int) -> list[dict]:
    """Cells one step apart in both the price and the rate."""
    return [cell(exact(price) + n * PRICE_STEP, exact(rate) + n * RATE_STEP) for n in range(length)]


paper.claim(
    "put-monotone",
    (put.diff(P) > 0) & (put.diff(R_L) < 0),
    at=GRID,
    text="Along the demand lines, the put rises with the price and falls with the loan rate.",
)
paper.claim("put-at-fixed-quantity", P_f.diff(P) < 0, text="With Q held fixed, the put falls with the price.")
paper.claim(
    "equity-monotone",
    (capped.diff(P) < 0) & (slope > 0),
    at=GRID,
    text="Along the demand lines, capped equity falls with the price and rises with the loan rate.",
)

falling_run, rising_run = diagonal(10, "3.75%", 5), diagonal("12.5", "5%", 3)
paper.claim(
    "text-put-diagonals",
    quoted(put, falling_run + rising_run, "49.907 46.915 44.914 43.896 43.860 44.811 46.758 49.712"),
    text="Two diagonal runs of Table 1.",
)
level_slope = -put.diff(P) / put.diff(R_L)
paper.erratum(
    "text-put-regions",
    printed=level_slope < 0,
    at=falling_run,
    text="Along the first run dR_L/dP < 0, here read as the slope of a level curve of the put.",
    impact="A diagonal difference is not dR_L/dP, and the prose swaps the runs' rates. No region follows.",
)
paper.claim(
    "text-put-regions/corrected", level_slope > 0, at=GRID, text="Level curves slope upward in every cell."
)

response = -slope.diff(P) / curvature  # (6), along the demand line
paper.erratum(
    "headline",
    printed=Iff(response < 0, P > 12),
    at=[cell("13.5", "3.75%"), cell(10, "6%")],
    text="dR_L/dP is negative at a high price and a low rate, and positive at a low price and a high rate.",
    impact="(6) has the opposite sign in both corners, and no cell is an optimum. The conclusion does "
    "not survive: it describes only how C_b changes along the diagonals of Table 2.",
)
paper.claim(
    "headline/corrected",
    optimal_rate.diff(P) > 0,
    at=ROWS,
    text="Along the demand line, the optimal rate rises with the price in every row.",
)
paper.claim(
    "headline-on-grid",
    response > 0,
    at=[point for point in GRID if point != cell(10, "6%")],
    text="Formula (6) is positive in every cell but (10, 6%).",
)

rate_effect = cap.xreplace({R_L: R_L + RATE_STEP}) - cap
price_effect = cap.xreplace({P: P + PRICE_STEP}) - cap
paper.claim(
    "cap-in-rate/low-price",
    rate_effect < 0,
    at=[cell(price, rate) for price in PRICES[:3] for rate in RATES[:-1]],
    text="Up to P = 11, the cap's value falls from each rate to the next.",
)
paper.claim(
    "cap-in-rate/high-price",
    Iff(rate_effect > 0, R_L < exact("5.25%")),
    at=[cell("13.5", rate) for rate in RATES[:-1]],
    text="At P = 13.5 it rises up to 5.25% and then falls.",
)
paper.claim(
    "cap-in-rate/values",
    quoted(
        cap,
        [
            cell(10, "3.75%"),
            cell(10, "6%"),
            *(cell("13.5", rate) for rate in ("3.75%", "5.25%", "5.5%", "6%")),
        ],
        "25.356 14.125 26.547 27.992 27.896 27.045",
    ),
    text="The values quoted.",
)
paper.claim(
    "cap-in-price/rises",
    price_effect > 0,
    at=[cell(price, rate) for price in PRICES[:-1] for rate in RATES],
    text="The cap's value rises from each price to the next.",
)
rise = cap.xreplace({P: PRICES[-1]}) - cap.xreplace({P: PRICES[0]})
paper.claim(
    "cap-in-price/more-at-high-rates",
    rise.xreplace({R_L: R_L + RATE_STEP}) > rise,
    at=[{R_L: rate} for rate in RATES[:-1]],
    text="Its rise from P = 10 to 13.5 grows with the rate.",
)
paper.claim(
    "text-cap-diagonals",
    within_one_unit,
    at=with_printed(
        diagonal(10, "5%", 4) + diagonal(12, "3.75%", 4),
        "21.758 20.656 19.885 19.550 26.193 26.626 27.08 27.530",
    ),
    text="Two diagonal runs of Table 4. As with Table 1, they are not dR_L/dP.",
)

paper.claim("overvaluation/grid", cap > 0, at=GRID, text="Ignoring the cap overvalues equity in every cell.")
paper.claim(
    "overvaluation/corners",
    quoted(cap, [cell("13.5", "3.75%"), cell(10, "6%")], "26.547 14.125"),
    text="It does so by more at a high price and a low rate than at a low price and a high rate.",
)

spot, higher_spot, strike = paper.symbols("spot higher_spot strike", "(0, oo)")
rate = paper.symbols("rate")
call = options.call(spot, strike, rate, sigma)
put_positive = paper.claim(
    "options/put-positive",
    options.put(spot, strike, rate, sigma) > 0,
    by=differentiate(spot, start=oo),
    text="A put is worth something.",
)
call_in_spot = paper.claim(
    "options/call-in-spot",
    call.subs(spot, higher_spot) > call,
    assuming=higher_spot > spot,
    by=differentiate(higher_spot, start=spot),
    text="A call rises with its asset.",
)
call_in_volatility = paper.claim(
    "options/call-in-volatility",
    call.subs(sigma, sigma_b) >= call,
    assuming=sigma_b >= sigma,
    by=cases((sigma_b > sigma, differentiate(sigma_b, start=sigma))),
    text="A call rises with volatility.",
)
paper.claim(
    "overvaluation/general",
    S_b > C_b,
    assuming=[indebted, sigma_b >= sigma],
    by=[
        net_loan_positive,
        use(put_positive, {spot: P * Q, strike: X, rate: R_L, sigma: sigma_f}),
        use(call_in_spot, {spot: V, higher_spot: X, strike: Z, rate: delta}),
        use(call_in_volatility, {spot: X, strike: Z, rate: delta}),
    ],
    text="It does so for any parameters, if the net loan is no more volatile than the gross one.",
)
paper.claim(
    "undervaluation",
    tabulated(C_b, {sigma: "0.3"}) > naked,
    at=cell(10, "6%"),
    text="With sigma = 0.3 against sigma_b = 0.1, the order is reversed.",
)
