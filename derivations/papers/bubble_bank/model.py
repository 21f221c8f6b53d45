"""The bank, its loss law, and its expected capital: up to equation (1.2)."""

from sympy import Expr, log, oo

from derivations import (
    Derivation,
    Eq,
    Iff,
    Implies,
    cases,
    differentiate,
    have,
    integral,
    limit,
    squeeze,
    use,
)

paper = Derivation("Bubble Bank", source="Osadchiy and Sidorov (2019)")

r, R, r2 = paper.symbols("r R r2", "(0, oo)")  # loan and deposit rates, and a second loan rate
d = paper.symbols("d", "[0, 1]")  # haircut if the bank fails
PD, rho = paper.symbols("PD rho", "(0, 1)")
K0, L0 = paper.symbols("K0 L0", "(0, oo)")  # opening capital and loans
k = paper.symbols("k", "(0, 1)")  # capital ratio K0/L0
z, E, E2 = paper.symbols("z E E2", "(0, 1)")  # shares of the loans that default
eps = paper.symbols("eps", "[0, 1]")
M0 = paper.symbols("M0", "[0, oo)")
paper.assume(r > R)

rt = paper.define("r_tilde", r - (1 + r) * PD)  # the risk-adjusted loan rate
E0 = paper.define("E0", (r - R) / (1 + r))
profitable, levered = rt > R, L0 > K0


def threshold(ratio: Expr) -> Expr:
    """The loss share at which a bank with this capital ratio fails."""
    return E0 + (1 - E0) * ratio


def Kbar(loss: Expr) -> Expr:
    return (1 + r) * L0 * (1 - loss) - (1 + R) * (L0 - K0)


paper.claim("tab-1.kbar", Eq(Kbar(eps), (r - R - eps * (1 + r)) * L0 + (1 + R) * K0), text="Closing capital.")
paper.erratum(
    "rem-1",
    printed=M0 + (1 + rt) * (K0 - M0) <= (1 + rt) * K0,
    assuming=M0 <= K0,
    provided=rt >= 0,
    text="Holding no cash is optimal: moving M0 from loans to cash never raises expected closing assets.",
    severity="edge",
    impact="It needs a risk-adjusted loan rate of at least zero, which every later result has.",
)
paper.claim(
    "eq-1.1",
    Iff(Kbar(eps) <= 0, eps >= (r - R) / (1 + r) + (1 + R) / (1 + r) * K0 / L0),
    text="The bank fails exactly when losses pass a threshold.",
)
paper.claim(
    "def-e0",
    Eq((1 + R) / (1 + r), 1 - E0) & Eq((rt - R) / (1 + r), E0 - PD),
    text="The rates in terms of E0.",
)
paper.claim(
    "def-e0.limit", Eq(limit(threshold(K0 / L0), L0, oo), E0), text="The threshold tends to E0 as loans grow."
)

# Any density with mean PD.
f = paper.function(
    "f", z, where=lambda f: [f >= 0, Eq(integral(f, z, 0, 1), 1), Eq(integral(z * f, z, 0, 1), PD)]
)
tail = integral((1 - z) * f, z, E, 1)
failure = threshold(K0 / L0)

paper.claim(
    "mean-kbar",
    Eq(integral(Kbar(z) * f, z, 0, 1), (1 + r) * ((E0 - PD) * L0 + (1 - E0) * K0)),
    text="Expected closing capital, before the haircut.",
)
paper.claim("ret.props/slope", Eq(tail.diff(E), -(1 - E) * f(E)), text="Ret' = -ret.")
paper.claim("ret.props/at-0", Eq(limit(tail, E, 0, "+"), 1 - PD), text="Ret(0) = 1 - PD.")
paper.claim("ret.props/at-1", Eq(limit(tail, E, 1, "-"), 0), text="Ret(1) = 0.")
paper.claim(
    "eq-1.2",
    Eq(
        integral(Kbar(z) * f, z, 0, failure)
        + integral((Kbar(z) - d * (1 + r) * L0 * (1 - z)) * f, z, failure, 1),
        (1 + r) * ((1 - E0) * K0 + (E0 - PD) * L0 - d * L0 * tail.subs(E, failure)),
    ),
    assuming=levered,
    text="Expected closing capital is (1 + r) U.",
)

# From here on a loss law is its distribution function and its Ret, known only by the properties above.
F = paper.function(
    "F", z, where=lambda F: [F.diff(z) >= 0, Eq(limit(F, z, 0, "+"), 0), Eq(limit(F, z, 1, "-"), 1)]
)
ret = (1 - z) * F.diff(z)
Ret = paper.function(
    "Ret",
    z,
    where=lambda Ret: [
        Eq(Ret.diff(z), -ret),
        Eq(Ret.diff(z, 2), -ret.diff(z)),
        Eq(limit(Ret, z, 0, "+"), 1 - PD),
        Eq(limit(Ret, z, 1, "-"), 0),
    ],
)
H = paper.for_all(z, Implies(z > PD, ret.diff(z) < 0))
paper.note(
    "hypothesis-h",
    "Hypothesis H, that ret strictly decreases on (PD, 1), is read as the paper's proofs use it: "
    "ret' < 0 there. Densities are smooth on (0, 1).",
)


def at(expr: Expr, loss: Expr) -> Expr:
    return expr.subs(z, loss)


U = (1 - E0) * K0 + (E0 - PD) * L0 - d * L0 * Ret(failure)  # (1.2)
D = Ret(E) + (E - E0) * at(ret, E)
G = E0 - PD - d * D  # (1.5) is G = 0 at E = threshold(k)
d_S = (E0 - PD) / Ret(E0)
r0 = paper.define("r0", (R + PD) / (1 - PD))  # the loan rate at which rt = R

# A law that meets H, for counterexamples: the density 2 (1 - z), whose mean is 1/3.
TRIANGULAR = {F: 1 - (1 - z) ** 2, Ret: 2 * (1 - z) ** 3 / 3, PD: "1/3", r: 1, R: "1/5", K0: 1}

# What the paper takes for granted of such a law.
probability = paper.claim(
    "law.probability",
    (F(E) >= 0) & (F(E) <= 1),
    by=[have(F(E) >= 0, by=differentiate(E, start=0)), have(F(E) <= 1, by=differentiate(E, start=1))],
    text="F lies in [0, 1].",
)
ret_falls = paper.claim(
    "law.ret-falls",
    at(ret, E) > at(ret, E2),
    assuming=[H, E >= PD, E2 > E],
    by=differentiate(E2, start=E),
    text="Under H, ret is ordered on [PD, 1).",
)
density_positive = paper.claim(
    "law.density-positive",
    at(F.diff(z), E) > 0,
    assuming=[H, E >= PD],
    by=use(ret_falls, {E2: (1 + E) / 2}),
    text="Under H, the density is positive from PD on.",
)
upper_tail = paper.claim(
    "law.upper-tail",
    Ret(E) > 0,
    assuming=[H, E >= PD],
    by=[differentiate(E, start=1), density_positive],
    text="Under H, Ret is positive from PD on.",
)
Ret_positive = paper.claim(
    "law.ret-positive",
    Ret(E) > 0,
    assuming=H,
    by=cases(
        (E >= PD, upper_tail),
        (E < PD, [use(upper_tail, {E: PD}), have(Ret(E) >= Ret(PD), by=differentiate(E, start=PD))]),
    ),
    text="Under H, Ret is positive on (0, 1).",
)
spread = log(1 - PD) - log(1 - E)
mass_bound = paper.claim(
    "law.mass-bound",
    F(E) - F(E2) >= at(ret, E) * (log(1 - E2) - log(1 - E)),
    assuming=[H, E2 >= PD, E > E2],
    by=[differentiate(E2, start=E), use(ret_falls, {E: E2, E2: E})],
    text="A density with ret above a positive bound would have infinite mass.",
)
ret_vanishes = paper.claim(
    "law.ret-vanishes",
    Eq(limit(ret.subs(z, E), E, 1, "-"), 0),
    assuming=H,
    by=[
        squeeze(0, 1 / spread, where=(E > PD) & (E < 1)),
        use(mass_bound, {E2: PD}),
        probability,
        use(probability, {E: PD}),
    ],
    text="Under H, ret(1-) = 0, because the density is integrable.",
)
tangent = paper.claim(
    "law.convex",
    Ret(E2) > Ret(E) + (E - E2) * at(ret, E),
    assuming=[H, E >= PD, E2 >= PD, ~Eq(E, E2)],
    by=cases((E > E2, differentiate(E, start=E2)), (E < E2, [differentiate(E2, start=E), ret_falls])),
    text="Under H, Ret lies above its tangents.",
)
