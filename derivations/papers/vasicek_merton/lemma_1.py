"""Lemma 1: the ratio Psi, the recovery rate R and the loss M. Here y stands for the lemma's x."""

from sympy import exp, oo, sqrt

from derivations import And, Eq, Ge, Gt, Lt, Phi, Psi, cases, differentiate, have, limit, phi, use
from derivations.papers.vasicek_merton.model import M, R, alpha, d, t, w, y

Psi_1, Psi_2 = Psi(y).diff(y), Psi(y).diff(y, 2)

d.claim("lem-1.psi", And(Eq(Psi_1, 1 + y * Psi(y)), Gt(Psi_1, 0)), text="Psi increases.")
d.claim("lem-1.psi-limits", And(Eq(limit(Psi(y), y, -oo), 0), Eq(limit(Psi(y), y, oo), oo)))

# Three facts that the paper does not state, but that close the gaps in its proofs.
convex = d.claim("psi.convex", Gt(Psi_2, 0), text="Psi is convex.")
below_square = d.claim("psi.square", Lt(Psi_1, Psi(y) ** 2), text="Psi' < Psi^2.")
sampford = d.claim(
    "psi.sampford",
    Gt(2 * Psi_1**2, Psi(y) * Psi_2),
    by=cases((y < 1, have(Lt(Psi(y), 4 / (sqrt(y**2 + 8) - 3 * y))))),
    text="1/Psi is convex (Sampford 1953).",
)

slope_rises = d.claim("psi.convex/slope", d.increasing(Psi_1, y), by=convex)
reciprocal_slope_rises = d.claim("psi.sampford/slope", d.increasing(-Psi_1 / Psi(y) ** 2, y), by=sampford)
rise = Psi_1.subs(y, t) * (y - t)
tangents = [
    d.claim("psi.convex/tangent", Ge(Psi(y), Psi(t) + rise), by=[slope_rises, use(convex, every=y)]),
    d.claim(
        "psi.sampford/tangent",
        Ge(1 / Psi(y), 1 / Psi(t) - rise / Psi(t) ** 2),
        by=[reciprocal_slope_rises, use(sampford, every=y)],
    ),
]

dR = R(y, alpha).diff(y)
G = -alpha * Phi(y - alpha) * Phi(y) + phi(y - alpha) * Phi(y) - Phi(y - alpha) * phi(y)

d.claim("lem-1.dr", Eq(dR, (Psi(y) - alpha * Psi(y - alpha) * Psi(y) - Psi(y - alpha)) / Psi(y) ** 2))
d.erratum(
    "lem-1.dr-g",
    printed=Eq(dR, phi(y) * G / (phi(y - alpha) * Phi(y))),
    corrected=Eq(dR, phi(y) * G / (phi(y - alpha) * Phi(y) ** 2)),
    text="The slope of R has the sign of G.",
    severity="slip",
    impact="The denominator holds Phi squared. Only the sign is used.",
)
d.claim("lem-1.g-prime", Eq(G.diff(y), (y - alpha) * Phi(y - alpha) * phi(y) - y * phi(y - alpha) * Phi(y)))
g_falls = d.claim(
    "lem-1.g-sign/slope",
    Lt(G.diff(y), 0),
    by=have(Psi_1.subs(y, y - alpha) < Psi_1, by=slope_rises),
    text="G decreases.",
)
d.claim("lem-1.g-sign/limit", Eq(limit(G, y, -oo), 0))
g_negative = d.claim("lem-1.g-sign", Lt(G, 0), by=[differentiate(y, start=-oo), g_falls], text="So G < 0.")
d.note(
    "lem-1.g-sign",
    "The two terms of G' have opposite signs for x < 0, so its sign is not plain. It follows from "
    "G' = phi(x) phi(x - alpha) (Psi'(x - alpha) - Psi'(x)) and the convexity of Psi.",
)

d.claim("lem-1.r-monotone", d.decreasing(R(y, alpha), y), by=g_negative, text="R decreases in x.")
d.claim("lem-1.r-monotone/alpha", d.decreasing(R(y, alpha), alpha), text="R decreases in alpha.")
d.claim("lem-1.r-limits", And(Eq(limit(R(y, alpha), y, -oo), 1), Eq(limit(R(y, alpha), y, oo), 0)))
d.erratum(
    "lem-1.limit-plus",
    printed=Eq(limit(exp(alpha**2 / 2 - alpha * y), y, oo), 1),
    corrected=Eq(limit(exp(alpha**2 / 2 - alpha * y), y, oo), 0),
    text="A step towards the limit of R at infinity.",
    severity="slip",
    impact="The limit is 0, which is what the lemma states.",
)
tilted = exp(-alpha * y) * Phi(y - alpha)
d.claim(
    "lem-1.limit-minus",
    And(Eq(limit(tilted, y, -oo), 0), Eq(limit(tilted / Phi(y), y, -oo), exp(-(alpha**2) / 2))),
)

dM = M(y, w, alpha).diff(y)
d.claim("m.limits", And(Eq(limit(M(y, w, alpha), y, -oo), 0), Eq(limit(M(y, w, alpha), y, oo), 1)))
d.claim("m.prime", And(Eq(dM, phi(y) * (w * alpha * Psi(y - alpha) + 1 - w)), Gt(dM, 0)), text="M increases.")
m_range = d.claim("m.limits/range", And(M(y, w, alpha) > 0, M(y, w, alpha) < 1), text="So M is a share.")
