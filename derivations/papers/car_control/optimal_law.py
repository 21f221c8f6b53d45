"""Section 3: the HJB equation, and the optimal law for quadratic costs. Coefficients vary with time."""

from typing import Any

from sympy import Expr, Max, Min, exp, oo

from derivations import And, Eq, Ge, Iff, Ne, limit
from derivations.control import SDE, ControlProblem
from derivations.papers.car_control.dynamics import (
    S,
    Sy,
    a,
    b,
    d,
    kappa,
    pi,
    r0,
    r_i,
    r_l,
    ratio,
    ry,
    sharpe2,
    sigma_i,
    sigma_l,
    t,
    u1,
    u2,
    v,
)

t0, t1, rho = d.symbols("t0 t1 rho")
r_d = d.symbols("r_d", "[0, oo)")
c1, c2, c3 = d.symbols("c1 c2 c3", "(0, oo)")
E = exp(-r_d * (t - t0))

# Theorem 3.1, for any costs. Funding is left as it stands, since (16) gives it only implicitly.
b2 = d.function("b2", u2, where=lambda b2: b2.diff(u2, 2) > 0)
b3 = d.function("b3", kappa)
V = d.function("V", t, kappa)
V_k, V_kk = V.diff(kappa), V.diff(kappa, 2)
regular = [V_kk > 0, Ne(kappa, 0)]


def any_costs(sde: SDE, controls: Any) -> ControlProblem:
    return ControlProblem(sde, controls, minimize=E * (b2 + b3), horizon=t1)


def printed_hjb(sharpe2: Expr) -> Expr:
    drift = (a * kappa + b + u2) * V_k
    return V.diff(t) + v(kappa) * V_kk / 2 + drift + E * (b2 + b3) - sharpe2 * V_k**2 / (2 * V_kk)


portfolio = any_costs(ratio, pi)
d.claim(
    "eq-14",
    Eq(portfolio.residual(V), printed_hjb(sharpe2)),
    assuming=regular,
    text="(14) is the HJB equation of (10) and (13), with the unconstrained portfolio put in.",
)
funding = any_costs(ratio, u2).first_order_conditions(V)[u2]
d.claim("eq-16", Eq(funding, V_k + E * b2.diff(u2)), text="(16) is the first-order condition for funding.")
d.claim(
    "eq-16/unique",
    d.roots(funding, u2, 1),
    assuming=[Eq(limit(b2.diff(u2), u2, -oo), -oo), Eq(limit(b2.diff(u2), u2, oo), oo)],
    text="If b2'' > 0 and b2' takes every real value, (16) has exactly one solution.",
)
d.claim(
    "thm-3.1-pi",
    Eq(portfolio.optimal_controls(V)[pi], -V_k / (kappa * V_kk) * ry / Sy**2),
    assuming=regular,
    text="The portfolio that makes the Hamiltonian stationary.",
)
d.claim(
    "thm-3.1-pi/minimum",
    portfolio.convexity(V),
    assuming=regular,
    text="It is the minimum when V is strictly convex in kappa, which the paper takes for granted.",
)


# Theorem 3.2, for the quadratic costs (18).
def quadratic_costs(sde: SDE, controls: Any, kappa: Expr = kappa) -> ControlProblem:
    running = c2 * u2**2 / 2 + c3 * (kappa - rho) ** 2 / 2
    terminal = c1 * (kappa - rho) ** 2 / 2
    return ControlProblem(sde, controls, minimize=E * running, terminal=E * terminal, horizon=t1)


d.note(
    "eq-18",
    "The running cost is printed with kappa(t) under ds, and b3 with x: read kappa(s). Section 5.2.2 "
    "centres b3 on kappa_r, but only rho agrees with (20).",
)
q, kappa_r, s = (d.function(name, t) for name in ("q", "kappa_r", "s"))
bracket = (q * (kappa - kappa_r) ** 2 + s) / 2
problem = quadratic_costs(ratio, [u2, pi])
solution = problem.match(E * bracket, [q, kappa_r, s])
odes, law = solution.odes, solution.law
solved = [q > 0, Ne(kappa, 0)]

# A bank of our own, W, since the paper has no example. Counterexamples are taken at its horizon, where the
# terminal conditions give q, kappa_r and s.
W = {
    r0: "0.03",
    r_l: "0.02",
    r_i: "0.05",
    u1: "0.02",
    sigma_l: "0.05",
    sigma_i: "0.1",
    ry: "0.06",
    Sy: "0.2",
    c1: 1,
    c2: 1,
    c3: 1,
    r_d: "0.04",
    rho: "0.08",
    t0: 0,
    t1: 5,
}
AT_HORIZON = {**W, t: 5, kappa: "0.12", q: 1, kappa_r: "0.08", s: 0}

d.claim(
    "eq-19",
    And(Eq(-odes[q], -(q**2) / c2 + c3 + 2 * a * q + q * (-r_d - sharpe2 + S)), Eq(odes.values[q], c1)),
    text="The Riccati equation and terminal value of q, found by matching terms in the HJB equation.",
)
d.claim(
    "eq-20",
    And(
        Eq(-odes[kappa_r], -c3 * (kappa_r - rho) / q - a * kappa_r - b - (kappa_r - 1) * S - sigma_i**2),
        Eq(odes.values[kappa_r], rho),
    ),
    assuming=q > 0,
    text="The equation and terminal value of the reference ratio; (37) repeats it.",
)
printed_21 = -r_d * s + c3 * (kappa_r - rho) ** 2 - q * v(kappa_r)
corrected_21 = -r_d * s + c3 * (kappa_r - rho) ** 2 + q * v(kappa_r)
d.erratum(
    "eq-21",
    printed=Eq(-odes[s], printed_21),
    corrected=And(Eq(-odes[s], corrected_21), Eq(odes.values[s], 0)),
    assuming=q > 0,
    counterexample=AT_HORIZON,
    text="The equation for s: its last two terms, in the two volatilities, take a plus.",
    impact="The optimal law does not involve s and stands. The minimal cost is wrong, and can be negative.",
)
d.claim(
    "eq-21/residual",
    Eq(odes.with_rates({s: -printed_21}).along(problem.residual(solution.value)), E * q * v(kappa_r)),
    assuming=solved,
    text="What the printed (21) leaves over in the HJB equation.",
)
d.claim(
    "thm-3.2a",
    odes.riccati(q).stays_above(0),
    text="Barrier conditions for (19), in the time to go: q starts positive, its rate at 0 is positive, and "
    "above 0 the rate is at most a linear one. So q exists, is unique and is positive up to the horizon.",
)
d.claim(
    "thm-3.2a/linear",
    And(odes.riccati(kappa_r).is_linear(), odes.riccati(s).is_linear()),
    assuming=q > 0,
    text="Given q > 0, (20) and (21) are linear with continuous coefficients, so each has one solution.",
)
d.claim("eq-22", Eq(law[u2], -(kappa - kappa_r) * q / c2), text="The optimal extra funding.")
d.erratum(
    "eq-22-range",
    printed=Ge(law[u2], 0),
    corrected=Iff(Ge(law[u2], 0), kappa <= kappa_r),
    assuming=q > 0,
    counterexample=AT_HORIZON,
    text="The funding law is said to take non-negative values.",
    severity="slip",
    impact="None: the problem is solved for real-valued funding, and Section 5.2 itself lets it be negative.",
)
d.claim(
    "eq-23",
    Eq(law[pi], -(kappa - kappa_r) / kappa * ry / Sy**2),
    assuming=solved,
    text="The optimal portfolio, when it is unconstrained.",
)
d.erratum(
    "eq-24",
    printed=problem.verify(exp(-r_d * (t1 - t0)) * bracket, odes).obligations["residual"],
    corrected=problem.verify(E * bracket, odes).obligations["residual"],
    assuming=solved,
    counterexample=AT_HORIZON,
    text="The value function, with s corrected, solves the HJB equation: its factor is exp(-r_d (t - t0)), "
    "and not exp(-r_d (t1 - t0)).",
    impact="The optimal law stands. The printed cost is right only at the horizon, or with no discounting.",
)

clipped = {u2: law[u2], pi: Min(Max(law[pi], 0), 1)}
excess_cost = odes.along(problem.residual(solution.value, clipped))
d.erratum(
    "thm-3.1",
    printed=Eq(excess_cost, 0),
    corrected=solution.verify().holds,
    assuming=solved,
    counterexample=AT_HORIZON,
    text="(17): V is the cost of the law with its portfolio clipped to [0, 1]. It would then solve that "
    "law's Feynman-Kac equation.",
    impact="Without clipping, V and the law meet the first-order, convexity, HJB and terminal conditions; "
    "the growth conditions of a verification theorem are not checked. With clipping, V is a lower bound.",
)
d.claim(
    "thm-3.1/lower-bound",
    Ge(odes.along(problem.residual(solution.value, {u2: d.symbols("u"), pi: d.symbols("p")})), 0),
    assuming=q > 0,
    text="Any funding u and portfolio p, the clipped ones included, leave a residual of at least 0.",
)
