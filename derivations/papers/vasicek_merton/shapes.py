"""The shape of the density: Propositions 1 to 4, Table 1 and Figures 1 to 3."""

from typing import Any

from sympy import Expr, oo, sqrt

from derivations import And, Eq, Ge, Gt, Iff, Le, Lt, Phi, Psi, exact, have, rounds_to, use
from derivations.papers.vasicek_merton import lemma_3
from derivations.papers.vasicek_merton.density import H0, Y0, Gamma, ends, f_V, half, parameters
from derivations.papers.vasicek_merton.model import (
    PD,
    Var,
    d,
    f_VM,
    gamma,
    gamma_star,
    h0,
    rho,
    sigma_T,
    w,
    x,
    y0,
)


def critical_points(density: Expr, count: Any) -> Any:
    return d.roots(density.diff(x), x, count)


def bell(density: Expr) -> Any:
    """A positive function that vanishes at both ends and has one critical point has its maximum there."""
    return And(critical_points(density, 1), ends(density, 0, 0))


def dips(density: Expr) -> Any:
    """It has two critical points, and rises somewhere."""
    return And(~d.decreasing(density, x, strictly=False), critical_points(density, 2))


def springboard(density: Expr) -> Any:
    """It falls from infinity, rises between its two critical points, and falls to zero."""
    return And(dips(density), ends(density, oo, 0))


def by_case(case: Any, fixed: dict[Any, Any] | None = None) -> Any:
    """A case of Lemma 3, at the model's y0, h0 and gamma."""
    return use(case, {name: value.subs(fixed or {}) for name, value in parameters.items()})


def by_lemmas(inside: Any, case: Any, at_0: str, fixed: dict[Any, Any] | None = None) -> Any:
    """What happens inside (0, 1) by a case of Lemma 3, and at the ends by Lemma 2."""
    return [have(inside, by=by_case(case, fixed)), use(f"lem-2.{at_0}", fixed), use("lem-2.at-1", fixed)]


mixed = [w > 0, w < 1]

d.claim(
    "rem-4",
    And(Lt(Gamma, rho / (1 - rho)), Lt(rho / (1 - rho), 1)),
    assuming=[w > 0, H0 < 0, Y0 > 0],
    text="The one case that Lemma 3 leaves out does not arise.",
)
d.claim(
    "rem-4/excluded",
    lemma_3.roots(3),
    at={h0: "-0.05", y0: 2, gamma: 3},
    text="That case can have three roots.",
)

# Proposition 1: Merton's model.
merton = {w: 1}
f_M, odds = f_VM.subs(merton), rho / (1 - rho)
d.claim(
    "w1.params",
    And(
        Eq(H0.subs(merton), 0), Eq(Gamma.subs(merton), odds), Iff(Y0 <= 0, PD <= Phi((1 - 2 * rho) * sigma_T))
    ),
)
d.claim(
    "prop-1.low",
    bell(f_M),
    assuming=rho < half,
    by=by_lemmas(critical_points(f_M, 1), lemma_3.case_1, "at-0/low", merton),
    text="For rho < 1/2 the density is unimodal.",
)
d.claim(
    "prop-1.high/decreasing",
    d.decreasing(f_M, x),
    assuming=[rho > half, Ge(odds, gamma_star.subs(y0, Y0))],
    by=by_case(lemma_3.no_crossing, merton),
    text="For rho > 1/2 it decreases if rho/(1 - rho) >= gamma*.",
)
d.claim(
    "prop-1.high/springboard",
    springboard(f_M),
    assuming=[rho > half, Lt(odds, gamma_star.subs(y0, Y0))],
    by=[have(Y0 > 0), by_lemmas(dips(f_M), lemma_3.case_4, "at-0/high", merton)],
    text="Otherwise it has one interior local maximum.",
)
even = {rho: half}
d.claim(
    "prop-1.half/bell",
    bell(f_M.subs(even)),
    assuming=PD > half,
    by=by_lemmas(critical_points(f_M.subs(even), 1), lemma_3.case_3, "at-0-half/high", merton | even),
    text="For rho = 1/2 it is unimodal if PD > 1/2.",
)
d.claim(
    "prop-1.half/decreasing",
    d.decreasing(f_M.subs(even), x),
    assuming=PD <= half,
    by=by_case(lemma_3.case_2, merton | even),
    text="Otherwise it decreases.",
)

# Propositions 2 to 4: the mixed model.
d.claim("h0.sign", And(Iff(H0 > 0, rho > half), Iff(H0 < 0, rho < half)), assuming=mixed)
d.erratum(
    "prop-2.coverage",
    printed=And(Gt(Gamma, 0), Lt(Gamma, 1)),
    corrected=Lt(Gamma, 1),
    assuming=[mixed, H0 < 0, Y0 > 0],
    text="h0 < 0 and y0 > 0 always fall under case 6 of Lemma 3.",
    impact="gamma can be negative. Case 6 extends to it, so Proposition 2 is right.",
)
d.claim(
    "prop-2",
    bell(f_VM),
    assuming=[mixed, rho < half],
    by=by_lemmas(critical_points(f_VM, 1), lemma_3.one_root, "at-0/low"),
    text="For rho < 1/2 the density has one maximum.",
)
d.claim("prop-2/vasicek", bell(f_V), assuming=rho < half, by="vasicek.ends/low", text="So it has for w = 0.")
d.claim(
    "prop-3/bell",
    bell(f_VM.subs(even)),
    assuming=[mixed, PD > half],
    by=by_lemmas(critical_points(f_VM.subs(even), 1), lemma_3.case_1, "at-0-half/high", even),
    text="For rho = 1/2 it has one maximum if PD > 1/2.",
)
d.claim(
    "prop-3/decreasing",
    d.decreasing(f_VM.subs(even), x),
    assuming=[mixed, PD <= half],
    by=by_case(lemma_3.case_2, even),
    text="Otherwise it decreases.",
)

P4 = Phi(sigma_T * (1 - 2 * rho + w * rho) / (1 - w))
high = [mixed, rho > half]
d.claim("prop-4.threshold", Iff(PD >= P4, Gamma <= 0), assuming=mixed)
d.erratum(
    "prop-4.converse",
    printed=Iff(PD < P4, Y0 > 0),
    corrected=Iff(PD < P4, Gamma > 0),
    assuming=high,
    severity="slip",
    impact="The condition is gamma > 0. Proposition 4 does not rest on it.",
)
# Where gamma = 0 and h0 = Psi(y0), here with y0 = 1, the two critical points merge.
merging = {rho: (1 + Psi(1)) / (2 + Psi(1)), w: half, sigma_T: sqrt(2 + Psi(1))}
d.erratum(
    "prop-4",
    printed=springboard(f_VM),
    assuming=[high, PD >= P4],
    provided=PD > P4,
    counterexample={**merging, PD: P4.subs(merging)},
    by=by_lemmas(dips(f_VM), lemma_3.case_7, "at-0/high"),
    text="For rho > 1/2 and PD >= P4 the density is bimodal.",
    severity="edge",
    impact="It holds for PD > P4. At PD = P4 the two critical points can merge, and then it decreases.",
)

# Table 1. Its other cells are Lemma 2, Remark 2 and the propositions.
d.claim(
    "tab-1/high",
    And(critical_points(f_VM, (0, 2)), ends(f_VM, oo, 0)),
    assuming=high,
    by=by_lemmas(critical_points(f_VM, (0, 2)), lemma_3.at_most_two, "at-0/high"),
    text="For rho > 1/2, f_VM has at most two critical points, so it decreases or is a springboard.",
)
f_even = f_V.subs(even)
d.claim(
    "tab-1/vasicek-u",
    And(critical_points(f_V, 1), ends(f_V, oo, oo)),
    assuming=rho > half,
    by="vasicek.ends/high",
)
d.claim("tab-1/vasicek-decreasing", And(d.decreasing(f_even, x), ends(f_even, oo, 0)), assuming=PD < half)
d.claim("tab-1/vasicek-increasing", And(d.increasing(f_even, x), ends(f_even, 0, oo)), assuming=PD > half)
d.claim("tab-1/vasicek-flat", Eq(f_even.subs(PD, half), 1))

# The figures.
figure_1 = {rho: exact("0.9"), PD: exact("0.01"), w: half, sigma_T: 4}
d.claim("fig-1.value", And(rounds_to(P4, "0.0026"), Le(P4, PD)), at=figure_1)
d.note(
    "fig-1.value",
    "P4 is 0.002555, so the printed 0.002 is truncated, not rounded. It is below 0.01 as claimed.",
)
d.claim("fig-1", dips(f_VM), at=figure_1, text="With the ends of Lemma 2, the density is a springboard.")
d.figure("fig-1", "A springboard-shaped density.", x=(x, "0.3", 1), y="density", at=figure_1).curve(
    f_VM, "f_VM"
)

narrowing = {rho: "0.25", PD: "0.05", sigma_T: "0.5"}
spread = [Var.subs(w, share) for share in (0, half, 1)]
d.claim("fig-2/narrower", And(Gt(spread[0], spread[1]), Gt(spread[1], spread[2])), at=narrowing)
d.claim("fig-2/wider", And(Lt(spread[0], spread[1]), Lt(spread[1], spread[2])), at=narrowing | {PD: "0.95"})
d.note(
    "fig-2",
    "The paper gives neither PD nor sigma_T. Recovery narrows the law at PD = 0.05 but widens it at 0.95.",
)
figure = d.figure(
    "fig-2",
    "Densities for rho = 0.25, at our PD = 0.05 and sigma_T = 0.5.",
    x=(x, 0, "0.15"),
    y="density",
    at=narrowing,
)
for share in ("1", "0.5", "0"):
    figure.curve(f_VM, f"w = {share}", at={w: share}, dashed=share != "1")

d.note(
    "fig-3",
    "For rho > 1/2, f_V always has a spike at 1 and f_VM never does. Whether 0 is the only mode of f_VM "
    "depends on PD, w and sigma_T, which the paper does not give.",
)
d.figure(
    "fig-3",
    "Densities near total loss for rho = 0.65, at our PD = 0.05, w = 0.5 and sigma_T = 1.",
    x=(x, "0.9", "0.999999"),
    y="density",
    at={rho: "0.65", PD: "0.05", w: half, sigma_T: 1},
    log="y",
).curve(f_VM, "f_VM").curve(f_V, "f_V", dashed=True)
