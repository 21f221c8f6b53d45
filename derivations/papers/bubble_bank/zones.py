"""The three zones of the (r, d) plane, and Proposition 2, for any loss law that meets H."""

from sympy import oo

from derivations import Eq, Implies, have, limit, use
from derivations.papers.bubble_bank.model import (
    E0,
    L0,
    E,
    G,
    H,
    R,
    Ret,
    Ret_positive,
    U,
    d,
    d_S,
    failure,
    levered,
    paper,
    profitable,
    r,
    r0,
    rt,
)

paper.claim(
    "zone-a/no-leverage",
    U.diff(L0) < 0,
    assuming=[rt < R, H, levered],
    by=[have(Eq(U.diff(L0), G.subs(E, failure))), use(Ret_positive, {E: failure})],
    text="If rt < R, any leverage lowers U, so L0 = K0 and D0 = 0.",
)
paper.claim(
    "zone-a/automatic",
    d > d_S,
    assuming=[rt < R, H],
    by=use(Ret_positive, {E: E0}),
    text="If rt < R, (1.3) holds for every haircut.",
)

start = paper.claim(
    "prop-2.start",
    Eq(d_S.subs(r, r0), 0),
    assuming=H,
    by=use(Ret_positive, {E: E0.subs(r, r0)}),
    text="Proposition 2: d_S(r0) = 0.",
)
slope = paper.claim(
    "prop-2.monotone/slope",
    d_S.diff(r) > 0,
    assuming=[H, r > r0],
    by=use(Ret_positive, {E: E0}),
    text="d_S has a positive slope beyond r0.",
)
rises = paper.claim(
    "prop-2.monotone",
    paper.increasing(d_S, r, between=(r0, oo)),
    assuming=H,
    by=[use(Ret_positive, every=E), use(slope, every=r)],
    text="Proposition 2: d_S strictly increases for r > r0.",
)
diverges = paper.claim(
    "prop-2.limit",
    Eq(limit(d_S, r, oo), oo),
    assuming=H,
    by=use(Ret_positive, every=E),
    text="Proposition 2: d_S grows without bound.",
)
one_crossing = paper.claim(
    "rem-3/crossing",
    paper.roots(Eq(d_S, d), r, between=(r0, oo)),
    assuming=[H, d > 0],
    by=[
        use(Ret_positive, every=E),
        have(paper.for_all(r, Implies(r > r0, Ret(E0) > 0))),
        rises,
        diverges,
        have(Eq(limit(d_S, r, r0, "+"), 0)),
    ],
    text="A line of constant d > 0 crosses d_S once, from S into B.",
)
paper.claim(
    "prop-2.limit/full-haircut",
    paper.roots(Eq(d_S, 1), r, between=(r0, oo)),
    assuming=H,
    by=[use(Ret_positive, every=E), use(one_crossing, {d: 1})],
    text="So d_S = 1 at exactly one rate r_S > r0.",
)
paper.claim(
    "rem-3/autarchy",
    (r0 > R) & Implies(r < r0, rt < R) & Implies(r > r0, profitable),
    text="Every such line starts in A, on R < r < r0.",
)
paper.claim(
    "rem-3/no-haircut",
    d_S > 0,
    assuming=[H, profitable],
    by=use(Ret_positive, {E: E0}),
    text="S is empty at d = 0.",
)
