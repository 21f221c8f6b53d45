"""Lemma 3: how many roots equation (7) has, and the steps of the printed proof."""

from typing import Any

from sympy import oo, sqrt

from derivations import And, Eq, Gt, Le, Lt, Ne, Or, Psi, cases, exact, have, let, limit, use
from derivations.papers.vasicek_merton.density import eq_7
from derivations.papers.vasicek_merton.lemma_1 import Psi_1, below_square, convex, sampford, tangents
from derivations.papers.vasicek_merton.model import W, W_peak, d, gamma, gamma_star, h0, s, t, y, y0, y_peak


def roots(count: Any, level: Any = h0) -> Any:
    return d.roots(eq_7.subs(h0, level), y, count)


# The threshold gamma*, the supremum of W.
d.claim("lem-3.w-limit", Eq(limit(W, y, -oo), 1))
d.claim("gamma-star/left", Lt(W, 1), assuming=y0 <= 0, text="For y0 <= 0, W stays below its limit 1.")
d.claim("gamma-star/right", Le(W, W_peak), assuming=y0 > 0, text="For y0 > 0, W is greatest at y_peak.")
d.claim("gamma-star/place", Lt(y_peak, y0), assuming=y0 > 0)
above_one = d.claim("gamma-star", Gt(gamma_star, 1), assuming=y0 > 0, by=below_square)

case_1 = d.claim("lem-3.case-1", roots(1, 0), assuming=gamma < 1)
case_2 = d.claim("lem-3.case-2", roots(0, 0), assuming=[y0 <= 0, gamma >= 1])
case_3 = d.claim("lem-3.case-3", roots(1, 0).subs(gamma, 1), assuming=y0 > 0)
case_4 = d.claim("lem-3.case-4", roots(2, 0), assuming=[y0 > 0, gamma > 1, gamma < W_peak])
d.claim("lem-3.case-4/above", roots(0, 0), assuming=[y0 > 0, gamma > W_peak])
tangent = d.claim(
    "lem-3.case-4/tangent",
    roots((0, 1), 0),
    assuming=[y0 > 0, gamma >= W_peak],
    text="At gamma* itself the curves only touch.",
)
d.claim("lem-3.case-4/threshold", Gt(W_peak, 1), assuming=y0 > 0, by=above_one)
d.note("lem-3.case-4", "The printed proof gives at least two roots. That there are exactly two is true.")
case_5 = d.claim("lem-3.case-5", roots(1), assuming=[h0 < 0, y0 <= 0], by=convex)
case_6 = d.claim(
    "lem-3.case-6/extended",
    roots(1),
    assuming=[h0 < 0, gamma <= 1],
    by=below_square,
    text="One root for every gamma <= 1, which is what Proposition 2 needs.",
)
d.claim("lem-3.case-6", roots(1), assuming=[h0 < 0, y0 > 0, gamma > 0, gamma < 1], by=case_6)
one_root = d.claim(
    "lem-3.one-root",
    roots(1),
    assuming=[h0 < 0, Or(y0 <= 0, gamma <= 1)],
    by=cases((y0 <= 0, case_5), (y0 > 0, case_6)),
    text="Cases 5 and 6 together.",
)
no_crossing = d.claim(
    "lem-3.no-crossing",
    roots((0, 1), 0),
    assuming=[gamma > 1, gamma >= gamma_star],
    by=cases((y0 <= 0, case_2), (y0 > 0, tangent)),
    text="Cases 2 and 4 together.",
)
case_7 = d.claim("lem-3.case-7", roots(2), assuming=[h0 > 0, gamma < 0])
at_most_two = d.claim("lem-3.at-most-two", roots((0, 2)), assuming=h0 > 0)

# Case 8. The hyperbola touches Psi at y when y0 = J(y) and Psi(y) - h0 = -/+ sqrt(gamma Psi'(y)).
case_8 = [h0 > 0, gamma > 0]
J = y + gamma / (Psi(y) - h0)
lower, upper = (
    d.implicit(
        f"{name}_tangency",
        Eq(Psi(y) - h0, side * sqrt(gamma) * sqrt(Psi_1)),
        y,
        assuming=case_8,
        by=[convex, sampford],
        id=f"lem-3.case-8/{name}-tangency",
    )
    for name, side in (("lower", -1), ("upper", 1))
)
y_star = d.define("y_star", J.subs(y, lower), source="Lemma 3, case 8")
y_star_star = d.define("y_star_star", J.subs(y, upper), source="Lemma 3, case 8")

# Given the two tangent inequalities, what is left is algebra in these three values.
A, B, slope = d.symbols("A B slope", "(0, oo)")
touching = [case_8, Eq((Psi(t) - h0) ** 2, gamma * Psi_1.subs(y, t))]
algebra = [tangents, let({slope: Psi_1.subs(y, t), A: Psi(y), B: Psi(t)}, forget=True)]
clear_below, clear_above = (
    d.claim(f"lem-3.case-8/clear-{name}", Gt(eq_7, 0), assuming=[touching, branch], by=algebra)
    for name, branch in (
        ("below", [Psi(t) < h0, J.subs(y, t) < y0, Psi(y) <= h0]),
        ("above", [Psi(t) > h0, J.subs(y, t) > y0, Psi(y) >= h0]),
    )
)
in_gap = [case_8, y_star < y0, y0 < y_star_star]
clear = d.claim(
    "lem-3.case-8/clear",
    Gt(eq_7, 0),
    assuming=in_gap,
    by=cases((Psi(y) <= h0, use(clear_below, {t: lower})), (Psi(y) > h0, use(clear_above, {t: upper}))),
)
d.claim("lem-3.case-8", roots(0), assuming=in_gap, by=clear)
d.claim("lem-3.case-8/below", roots(2), assuming=[case_8, y0 < y_star], by=at_most_two)
d.claim("lem-3.case-8/above", roots(2), assuming=[case_8, y0 > y_star_star], by=at_most_two)
branches = d.erratum(
    "lem-3.case-8-branches",
    printed=And(Lt(lower, y_star), Gt(upper, y_star_star)),
    corrected=And(Gt(lower, y_star), Lt(upper, y_star_star)),
    assuming=case_8,
    counterexample={h0: 1, gamma: 1},
    text="At y* the tangency is on the hyperbola's left branch, and at y** on its right.",
    severity="slip",
    impact="The branches are swapped. Case 8 is right.",
)
d.claim("lem-3.case-8/order", Lt(y_star, y_star_star), assuming=case_8, by=[branches, have(lower < upper)])

# The printed proof works with t = y0 - y, and with (7) in the forms W = gamma and (17), V = h0.
dW, gap = W.diff(y), y0 - y
d.claim(
    "lem-3.w",
    And(Eq(W.subs(y, y0), 0), Eq(dW, y0 - y - Psi(y) * (y**2 - y0 * y + 1)), Eq(dW.subs(y, y0), -Psi(y0))),
)
quadratic = (1 - gamma) * t**2 + gamma * y0 * t - gamma
d.claim("lem-3.quadratic", Eq(gap * dW, quadratic.subs(t, gap)), assuming=Eq(W, gamma))
d.claim(
    "lem-3.quadratic/roots", d.roots(quadratic, t, (0, 1), between=(0, oo)), assuming=[gamma > 0, gamma < 1]
)
d.claim("eq-16", And(Eq(limit(y**2 * dW, y, -oo), y0), Eq(limit(-(y**3) * dW.subs(y0, 0), y, -oo), -2)))

V = Psi(y) + gamma / (y - y0)
dV, ddV = V.diff(y), V.diff(y, 2)
d.claim(
    "lem-3.v-derivs",
    And(
        Eq(dV, 1 + y * Psi(y) - gamma / (y - y0) ** 2),
        Eq(ddV, y + (1 + y**2) * Psi(y) + 2 * gamma / (y - y0) ** 3),
    ),
    assuming=Ne(y, y0),
)
y_hat = y0 + gamma / h0
d.erratum(
    "lem-3.v-hat",
    printed=Eq(V.subs(y, y_hat), Psi(y_hat)),
    corrected=Eq(V.subs(y, y_hat), Psi(y_hat) + h0),
    assuming=[h0 < 0, gamma > 0],
    severity="slip",
    impact="Only V > h0 is needed there, and it holds.",
)
cubic = -h0 * t**3 + (1 - gamma + h0 * y0) * t**2 + gamma * y0 * t - gamma
d.claim("lem-3.cubic-5", Eq(gap**2 * dV, cubic.subs(t, gap)), assuming=[y < y0, Eq(V, h0)])
d.claim(
    "lem-3.cubic-5/roots", d.roots(cubic, t, (0, 2), between=(0, oo)), assuming=[h0 < 0, gamma > 0, y0 <= 0]
)
d.claim("lem-3.v1-limit", Eq(limit(y**2 * dV, y, -oo), 1 - gamma))

case_6_printed = [y0 > 0, gamma > 0, gamma < 1]
d.erratum(
    "lem-3.v2-limit",
    printed=Eq(limit(y**2 * ddV, y, -oo), 8),
    corrected=And(Eq(limit(y**2 * ddV, y, -oo), 0), Eq(limit(-(y**3) * ddV, y, -oo), 2 * (1 - gamma))),
    assuming=case_6_printed,
    text="V is convex far to the left, in case 6.",
    impact="The limit is 0, but the next term is positive. Case 6 is right.",
)
U = gamma * gap - gap**3 + gamma * y**2 * gap - 2 * gamma * y
d.erratum(
    "lem-3.u-6",
    printed=Eq(ddV, (gamma * (y - y0) - gap**3 + gamma * y**2 * gap - 2 * gamma) / (y * gap**3)),
    corrected=Eq(ddV, U / (y * gap**3)),
    assuming=[y < y0, Ne(y, 0), Eq(dV, 0)],
    counterexample={y: -1, y0: "0.5", gamma: (gap**2 * Psi_1).subs({y: -1, y0: exact("0.5")})},
    text="V'' at a critical point of V.",
    severity="slip",
    impact="The cubic in t that follows is right for the corrected U.",
)
U_of_t = (gamma - 1) * t**3 - 2 * gamma * y0 * t**2 + gamma * (3 + y0**2) * t - 2 * gamma * y0
d.claim("lem-3.cubic-6/form", Eq(U, U_of_t.subs(t, gap)))
two_at_most = d.claim("lem-3.cubic-6", d.roots(U_of_t, t, (0, 2), between=(0, oo)), assuming=case_6_printed)
d.claim(
    "lem-3.cubic-6/pairs",
    d.roots(U_of_t, t, 2, between=(0, oo)),
    assuming=[case_6_printed, s > 0, Eq(U_of_t.subs(t, s), 0), Ne(U_of_t.diff(t).subs(t, s), 0)],
    by=two_at_most,
    text="A simple positive root has a partner, so counted with multiplicity there are 0 or 2.",
)
d.note(
    "lem-3.case-6-step",
    "Three sign changes of V'' need not give three roots of U, since U/(y t^3) also changes sign at y = 0, "
    "which lies below y0. Case 6 is proved here another way.",
)

hyperbola = h0 - gamma / (y - y0)
for id, sketches in {
    "fig-5": {1: (0, 1, "0.5"), 2: (0, -1, 2), 3: (0, 1, 1), 4: (0, 2, 2), 5: (-1, -1, 1)},
    "fig-6": {6: (-1, 1, "0.5"), 7: (1, -1, -1), 8: (1, 2, 1)},
}.items():
    figure = d.figure(
        id,
        "Psi against the hyperbola of equation (7). The paper gives no parameters; these are ours.",
        x=(y, -4, 4),
        y=("height", -1, 12),
    ).curve(Psi(y), "Psi")
    for case, values in sketches.items():
        figure.curve(
            hyperbola, f"case {case}", at=dict(zip((h0, y0, gamma), values, strict=True)), dashed=True
        )
