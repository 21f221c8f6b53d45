"""Lemma A and Theorem 2: a riskier specialised bank is short of capital more often."""

from sympy import Expr, sqrt

from derivations import Eq, Iff, Phi, differentiate, have, phi, use
from derivations.papers.irb_solvency.insufficiency import P_I_one, z_one
from derivations.papers.irb_solvency.model import PD, covered_is_a_rate, one, paper, rho, xi, z, z_star

a, b, x, mu = paper.symbols("a b x mu")


def h(a: Expr, b: Expr) -> Expr:
    return (phi(b) - phi(a)) / (Phi(b) - Phi(a))


paper.claim(
    "lemma-a-steps/slope",
    Eq(phi(x).diff(x), -x * phi(x)) & (-b * phi(x) < phi(x).diff(x)) & (phi(x).diff(x) < -a * phi(x)),
    assuming=[a < x, x < b],
    text="On (a, b), phi' lies between -b phi and -a phi.",
)
integrated = paper.claim(
    "lemma-a-steps/integrated",
    (-b * (Phi(b) - Phi(a)) < phi(b) - phi(a)) & (phi(b) - phi(a) < -a * (Phi(b) - Phi(a))),
    assuming=a < b,
    by=[
        have(-b * (Phi(b) - Phi(a)) < phi(b) - phi(a), by=differentiate(a, start=b)),
        have(phi(b) - phi(a) < -a * (Phi(b) - Phi(a)), by=differentiate(b, start=a)),
    ],
    text="The same, integrated from a to b.",
)
lemma_a = paper.claim(
    "lemma-a", (-b < h(a, b)) & (h(a, b) < -a), assuming=a < b, by=integrated, text="Lemma A, equation (32)."
)

# The proof holds rho fixed and moves mu. Here z stands for z_bar.
c = sqrt(1 - rho)
A, B = (mu + sqrt(rho) * z) / c, (mu + sqrt(rho) * z_star) / c
G = (Phi(B) - Phi(A)) / (Phi(A) - Phi(mu))  # (36)
eq_16 = Eq(Phi(A), xi * Phi(B) + (1 - xi) * Phi(mu))
in_order = [mu < A, A < B]

ordered = paper.claim(
    "eq-34",
    (mu < A) & (A < B),
    assuming=[xi < 1, Phi(B) > Phi(mu), eq_16],
    text="k_B2 > 0 is Phi(B) > Phi(mu), (33). With xi < 1 it puts A between mu and B.",
)
paper.claim("eq-35", Iff(eq_16, Eq(G, 1 / xi - 1)), assuming=mu < A, text="(16) is G = 1/xi - 1.")
in_z = paper.claim("eq-37", G.diff(z) < 0, assuming=in_order, text="G falls in z_bar.")
in_mu = paper.claim(
    "thm-2-dG",
    Eq(G.diff(mu), G * (h(A, B) / c - (phi(A) / c - phi(mu)) / (Phi(A) - Phi(mu)))),
    assuming=in_order,
    text="The derivative of G in mu.",
)
paper.note("thm-2-dG", "Two denominators show z where z_bar is meant, which may be the transcription's slip.")
bound = paper.claim(
    "thm-2-bound",
    G.diff(mu) < G / c * (h(A, B) - h(mu, A)),
    assuming=in_order,
    by=have(Eq(G / c * (h(A, B) - h(mu, A)) - G.diff(mu), G * phi(mu) * (1 / c - 1) / (Phi(A) - Phi(mu)))),
    text="A bound on it, since c < 1.",
)
around_A = [use(lemma_a, {a: A, b: B}), use(lemma_a, {a: mu, b: A})]
paper.claim(
    "eq-38/lemma", (h(A, B) < -A) & (-A < h(mu, A)), assuming=in_order, by=around_A, text="Lemma A, twice."
)
falls = paper.claim(
    "eq-38",
    G.diff(mu) < 0,
    assuming=in_order,
    by=[have(G / c * (h(A, B) - h(mu, A)) < 0, by=have(h(A, B) < h(mu, A), by=around_A)), bound],
    text="So G falls in mu.",
)
eq_40 = paper.claim(
    "eq-40",
    -G.diff(mu) / G.diff(z) < 0,
    assuming=in_order,
    by=[in_z, falls],
    text="By the implicit function theorem, z_bar falls in mu.",
)

at_threshold = {mu: one.mu, z: z_one}
response = (-G.diff(mu) / G.diff(z)).subs(at_threshold)
paper.claim(
    "thm-2",
    P_I_one.diff(PD) > 0,
    assuming=[xi < 1, one.k_B2 > 0],
    by=[
        covered_is_a_rate,
        use(ordered, at_threshold),
        use(eq_40, at_threshold),
        have(Eq(z_one.diff(PD), response / phi(one.mu))),
        have(z_one.diff(PD) < 0),
    ],
    text="Theorem 2: for one class with xi < 1 and k_B2 > 0, P_I rises with p at a fixed correlation.",
)
