"""Lemma 1: whether Vasicek's law meets H. It does for PD up to 0.84, but not for every PD."""

from typing import Any

from sympy import Expr, exp, oo, sqrt

from derivations import (
    And,
    Eq,
    Gt,
    Lt,
    Phi,
    Phi2,
    Phi_inv,
    cases,
    exact,
    expectation,
    have,
    let,
    limit,
    phi,
    use,
)
from derivations.models import vasicek
from derivations.papers.bubble_bank.model import PD, F, H, Ret, paper, ret, rho, z

x, c = paper.symbols("x c")
s = paper.symbols("s", "(0, 1)")
c_PD = Phi_inv(PD)
half, largest_pd = exact("1/2"), exact("0.84")


def g(score: Expr, centre: Expr = c_PD) -> Expr:
    return (sqrt(1 - rho) * score - centre) / sqrt(rho)


def B(score: Expr, centre: Expr = c_PD) -> Expr:
    return centre * sqrt(1 - rho) / rho + (2 * rho - 1) * score / rho


cdf = vasicek.cdf(z, PD, rho)  # (1.7)
pdf = vasicek.pdf(z, PD, rho)  # (1.8)
VASICEK = {F: cdf, Ret: Phi2(-g(Phi_inv(z)), -Phi_inv(PD), -sqrt(rho))}
Ret_V, ret_V = VASICEK[Ret], paper.specialize(ret, VASICEK)
root = sqrt(1 - rho)

paper.claim(
    "mean", Eq(expectation(vasicek.conditional_pd(x, PD, rho), x), PD), text="The mean loss share is PD."
)
paper.claim("eq-1.8", Eq(cdf.diff(z), pdf), text="(1.8) is the derivative of (1.7).")

mode = Phi(root * Phi_inv(PD) / (1 - 2 * rho))
paper.claim(
    "lem-1.mode",
    paper.increasing(pdf, z, between=(0, mode)) & paper.decreasing(pdf, z, between=(mode, 1)),
    assuming=rho < half,
    text="For rho < 1/2 the density has a single mode.",
)

h = phi(g(x)) * Phi(-x) / phi(x)
paper.erratum(
    "lem-1.h",
    printed=Eq(root / sqrt(rho) * exp((x**2 - g(x) ** 2) / 2) * (1 - Phi(x)), h),
    corrected=Eq(root / sqrt(rho) * exp((x**2 - g(x) ** 2) / 2) * (1 - Phi(x)), root / sqrt(rho) * h),
    text="ret, in the normal score x, is h.",
    severity="slip",
    impact="A positive constant factor is missing, which changes no sign.",
)
paper.claim(
    "lem-1.h-prime",
    Eq(h.diff(x), phi(g(x)) / phi(x) * (B(x) * Phi(-x) - phi(x))),
    text="The slope of h has the sign of B(x) Phi(-x) - phi(x).",
)
mills = paper.claim("lem-1.mills", phi(x) > x * Phi(-x), assuming=x >= 0, text="Mills' inequality.")
paper.erratum(
    "lem-1.mills-proof",
    printed=Gt(-x * phi(x), Phi(-x) - x * phi(x)),
    corrected=Lt((phi(x) - x * Phi(-x)).diff(x), 0) & Eq(limit(phi(x) - x * Phi(-x), x, oo), 0),
    assuming=x > 0,
    text="The step that proves Mills' inequality.",
    impact="It is reversed. The inequality stands: the difference falls to 0 at infinity.",
)
case_2 = paper.claim(
    "lem-1.case-2",
    B(x) * Phi(-x) - phi(x) < 0,
    assuming=[rho >= half, PD <= half],
    by=cases((x <= 0, have(B(x) <= 0)), (x > 0, [have(B(x) < x), mills])),
    text="Case 2: for rho >= 1/2 and PD <= 1/2, h falls everywhere.",
)
paper.claim(
    "lem-1.case-3-bound",
    B(x, c) < (2 * rho - 1 + root) * x / rho,
    assuming=[c > 0, x > c],
    text="Case 3: a bound on B.",
)
paper.erratum(
    "lem-1.case-3-identity",
    printed=Eq((2 * rho - 1 + root) / rho, 1 - root * (1 - root) / rho),
    corrected=Eq((2 * rho - 1 + root) / rho, 1 + root * (1 - root) / rho),
    text="Case 3: the factor in that bound is below 1.",
    impact="The sign is plus, so the factor exceeds 1. This is why Lemma 1 fails.",
)

# Not in the paper: a sharper bound than Mills' (Sampford 1953) repairs case 3 up to PD = Phi(1).
sampford = paper.claim(
    "lem-1.hazard-bound",
    phi(x) / Phi(-x) > (3 * x + sqrt(x**2 + 8)) / 4,
    assuming=x >= 0,
    text="Sampford's bound on the normal hazard rate.",
)
below_hazard = paper.claim(
    "lem-1.below-hazard",
    B(x, c) * Phi(-x) < phi(x),
    assuming=[c <= 1, x > c],
    by=[
        let({s: root}, so={rho: 1 - s**2}),
        cases(
            (x <= 0, have(B(x, c).subs(rho, 1 - s**2) <= 0)),
            (x > 0, [have(B(x, c).subs(rho, 1 - s**2) <= (3 * x + sqrt(x**2 + 8)) / 4), sampford]),
        ),
    ],
    text="B stays below the hazard rate beyond c, for c <= 1.",
)
score = Phi_inv(z)
moderate = have(c_PD <= 1, by=have(Lt(PD, Phi(1))))
paper.erratum(
    "lem-1.case-3",
    printed=B(x) < x,
    corrected=B(x) * Phi(-x) < phi(x),
    assuming=[PD > half, x > Phi_inv(PD)],
    provided=PD <= largest_pd,
    by=[moderate, use(below_hazard, {c: c_PD})],
    text="Case 3: for PD > 1/2, B(x) < x beyond c.",
    impact="What the lemma needs of B holds for PD <= 0.84, by a sharper bound than Mills'.",
)
meets_H = paper.claim(
    "lem-1.slope",
    ret_V.diff(z) < 0,
    assuming=[PD <= largest_pd, z > PD],
    by=[
        have(
            Eq(
                ret_V.diff(z),
                root / sqrt(rho) * phi(g(score)) / phi(score) ** 2 * (B(score) * (1 - z) - phi(score)),
            )
        ),
        moderate,
        use(below_hazard, {c: c_PD, x: score}),
    ],
    text="Vasicek's law meets H for PD <= 0.84.",
)
lawful = paper.claim(
    "vasicek.law",
    And(
        paper.for_all(z, cdf.diff(z) >= 0),
        Eq(limit(cdf, z, 0, "+"), 0),
        Eq(limit(cdf, z, 1, "-"), 1),
        paper.for_all(z, Eq(Ret_V.diff(z), -ret_V)),
        paper.for_all(z, Eq(Ret_V.diff(z, 2), -ret_V.diff(z))),
        Eq(limit(Ret_V, z, 0, "+"), 1 - PD),
        Eq(limit(Ret_V, z, 1, "-"), 0),
    ),
    text="Vasicek's law, with Ret as a bivariate normal probability, has the properties of a loss law.",
)
H_holds = paper.claim(
    "vasicek.h",
    paper.specialize(H, VASICEK),
    assuming=PD <= largest_pd,
    by=use(meets_H, every=z),
    text="It meets H for PD <= 0.84.",
)


def specialised(claim: Any, at: dict[Expr, Expr] | None = None) -> list[Any]:
    return [lawful, H_holds, use(claim, {**VASICEK, **(at or {})})]


h_in_words = paper.claim(
    "law.ret-decreasing",
    paper.decreasing(ret, z, between=(PD, 1)),
    assuming=H,
    text="Under H, ret strictly decreases on (PD, 1).",
)
paper.claim(
    "lem-1.case-1",
    Gt(root / (1 - 2 * rho), 1) & (mode <= PD) & paper.decreasing(ret_V, z, between=(PD, 1)),
    assuming=[rho < half, PD <= half],
    by=specialised(h_in_words),
    text="Case 1: for rho < 1/2 and PD <= 1/2 the mode is at most PD, and ret falls beyond PD.",
)
paper.erratum(
    "lem-1",
    printed=paper.decreasing(ret_V, z, between=(PD, 1)),
    provided=PD <= largest_pd,
    counterexample={PD: "0.95", rho: "0.2"},
    by=specialised(h_in_words),
    text="Lemma 1: under Vasicek's law, ret decreases on (PD, 1) for every PD and rho.",
    impact="It fails only above PD = 0.84. Theorems 1 and 2 assume H and stand, as does every figure.",
)
