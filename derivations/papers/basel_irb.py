"""The Basel IRB risk weights, and what a validator would ask about them.

A risk weight of 1 is 100%. No PD floor, cap on maturity or turnover, or 1.06 scaling is applied.
"""

from typing import Any

from sympy import Expr, oo, sqrt

from derivations import And, Derivation, Eq, Gt, Lt, Phi_inv, exact, have, limit, rounds_to, use
from derivations.models import irb

paper = Derivation("Basel IRB risk weights", source="Basel Committee on Banking Supervision (2006)")

PD = paper.symbols("PD", "(0, 1)")
LGD = paper.symbols("LGD", "[0, 1]")
M = paper.symbols("M", "(0, 5]")  # maturity in years
S = paper.symbols("S", "[5, 50]")  # turnover in millions of euros
R = paper.symbols("R", "(0, 1/4]")  # any of the correlations below

above_pole = PD > irb.POLE
CORRELATIONS = {
    "corporate": irb.corporate_correlation(PD),
    "sme": irb.sme_correlation(PD, S),
    "mortgage": irb.MORTGAGE_CORRELATION,
    "revolving": irb.REVOLVING_CORRELATION,
    "other_retail": irb.other_retail_correlation(PD),
}
WHOLESALE = {"corporate": [PD, LGD, M], "sme": [PD, LGD, M, S]}
weights = {
    name: paper.define(
        f"{name}_risk_weight",
        irb.risk_weight(PD, LGD, correlation, M if name in WHOLESALE else None),
        args=WHOLESALE.get(name, [PD, LGD]),
        assuming=above_pole if name in WHOLESALE else (),
    )
    for name, correlation in CORRELATIONS.items()
}
corporate, sme = weights["corporate"], weights["sme"]
adjustment = paper.define("maturity_adjustment", irb.maturity_adjustment(PD, M), assuming=above_pole)
b = irb.maturity_slope(PD)

in_range = {
    name: paper.claim(
        f"correlation/{name}",
        (CORRELATIONS[name] > exact(low)) & (CORRELATIONS[name] < exact(high)),
        text=f"The correlation lies between {low} and {high}.",
    )
    for name, low, high in (
        ("corporate", "0.12", "0.24"),
        ("sme", "0.08", "0.24"),
        ("other_retail", "0.03", "0.16"),
    )
}


# The pole.
paper.claim(
    "pole/place",
    Eq(b.subs(PD, irb.POLE), exact("2/3")) & rounds_to(irb.POLE, "2.927e-6"),
    text="The maturity adjustment divides by zero at PD = 2.927e-6.",
)
regular = paper.claim("pole/only", 3 * b < 2, assuming=above_pole, text="It does so at no larger PD.")
STANDARD = {LGD: exact("0.45"), M: exact("2.5")}
bare = corporate.subs(STANDARD)


def values(percentages: dict[str, str]) -> Any:
    columns = [{PD: value} for value in percentages]
    return paper.table(bare, rows={"": {}}, columns=columns, printed=" ".join(percentages.values()), unit="%")


paper.claim(
    "pole/limits",
    Eq(limit(bare, PD, irb.POLE, "+"), oo) & Eq(limit(bare, PD, irb.POLE, "-"), -oo),
    text="At LGD 0.45 and M 2.5, the risk weight tends to oo above the pole and to -oo below it.",
)
paper.claim(
    "pole/values",
    values({"3e-6": "46", "2.9e-6": "-118"}),
    text="The bare formula gives 46% at PD = 3e-6 and -118% at 2.9e-6.",
)
paper.claim(
    "no-floor",
    values({"0.01%": "7.53", "0.05%": "19.65"}),
    text="At PD = 0.01%, a sovereign's weight is 7.53%. A floor of 0.05% would make it 19.65%.",
)

# Signs.
c, stress = Phi_inv(PD), Phi_inv(irb.CONFIDENCE)
realistic = PD >= exact("1e-20")
unexpected = paper.claim(
    "unexpected-loss/positive",
    irb.stressed_default_rate(PD, R) > PD,
    assuming=realistic,
    by=[have(c > -10), have(Gt(stress, 3)), have((c + sqrt(R) * stress) / sqrt(1 - R) > c)],
    text="For PD of 1e-20 or more, the stressed default rate exceeds PD.",
)
paper.claim(
    "unexpected-loss/negative",
    weights["mortgage"] < 0,
    at={PD: "1e-60", LGD: "0.45"},
    text="Far below that, even a retail risk weight turns negative.",
)
paper.claim(
    "maturity/one-year",
    Eq(adjustment.subs(M, 1), 1),
    assuming=above_pole,
    by=regular,
    text="One year needs no adjustment.",
)
paper.claim(
    "maturity/short",
    corporate < 0,
    at={PD: "1e-5", LGD: "0.45", M: "0.25"},
    text="Under one year, the risk weight can be negative even above the pole.",
)
for name, weight in weights.items():
    region = [above_pole, M >= 1] if name in WHOLESALE else [realistic]
    facts = [
        *([in_range[name]] if name in in_range else []),
        *([regular] if name in WHOLESALE else []),
        use(unexpected, {R: CORRELATIONS[name]}),
    ]
    paper.claim(
        f"lgd/{name}",
        Eq(weight, LGD * weight.diff(LGD)) & (weight.diff(LGD) > 0),
        assuming=region,
        by=facts,
        text="The risk weight is proportional to LGD, and rises with it.",
    )
    if name in WHOLESALE:
        paper.claim(
            f"maturity/{name}",
            weight.diff(M) > 0,
            assuming=[above_pole, LGD > 0],
            by=facts,
            text="The risk weight rises with maturity.",
        )

paper.claim(
    "turnover/large",
    Eq(CORRELATIONS["sme"].subs(S, 50), CORRELATIONS["corporate"]),
    text="At a turnover of 50, a small firm is a corporate.",
)
in_correlation = paper.claim(
    "turnover/correlation",
    irb.stressed_default_rate(PD, R).diff(R) > 0,
    assuming=above_pole,
    by=[have(c > -5), have(Gt(stress, 3))],
    text="Above the pole, the stressed default rate rises with the correlation.",
)
paper.claim(
    "turnover/rises",
    sme.diff(S) > 0,
    assuming=[above_pole, M >= 1, LGD > 0],
    by=[in_range["sme"], regular, use(in_correlation, {R: CORRELATIONS["sme"]})],
    text="So the risk weight rises with turnover.",
)

# The shape in PD, at M = 2.5 and S = 5. LGD only scales it.
curves = {name: weight.subs({**STANDARD, S: 5}) for name, weight in weights.items()}
PEAKS = {
    "corporate": "0.2962",
    "sme": "0.3318",
    "mortgage": "0.2876",
    "revolving": "0.3898",
    "other_retail": "0.4045",
}


def turning_point(id: str, name: str, curve: Expr, between: tuple[str, str], printed: str, text: str) -> None:
    """The curve has one stationary point in the interval. Its slope at the two ends tells which kind."""
    slope, kind = curve.diff(PD), id.split("/")[0]
    point = paper.implicit(
        f"{name}_{kind}",
        slope,
        PD,
        between=between,
        id=f"{id}/unique",
        text=f"The risk weight has one stationary point for PD between {between[0]} and {between[1]}.",
    )
    paper.claim(f"{id}/place", rounds_to(point, printed), text=f"It is at PD = {printed}.")
    bend = (Lt if kind == "peak" else Gt)(slope * (PD - exact(printed)), 0)
    paper.claim(f"{id}/kind", bend, at=[{PD: end} for end in between], text=text)


for name, curve in curves.items():
    turning_point(
        f"peak/{name}",
        name,
        curve,
        ("0.01%", "99.9%"),
        PEAKS[name],
        "Beyond it, a worse borrower needs less capital.",
    )
turning_point(
    "trough",
    "corporate",
    bare,
    ("3e-6", "0.01%"),
    "8.7e-6",
    "Below it, a better borrower needs more capital.",
)
paper.claim(
    "default",
    And(*(Eq(limit(curve, PD, 1, "-"), 0) for curve in curves.values())),
    text="Each risk weight tends to 0 as default becomes certain, since the loss is then expected.",
)

figure = paper.figure(
    "risk-weights", "Risk weights at LGD 0.45, M 2.5 and S 5.", x=(PD, "0.0001", "0.999"), y="risk weight"
)
for name, curve in curves.items():
    figure.curve(curve, name.replace("_", " "))
paper.figure(
    "pole",
    "The corporate formula near its pole, at LGD 0.45 and M 2.5.",
    x=(PD, "3e-6", "0.001"),
    y="risk weight",
    log="x",
).curve(bare, "corporate")
