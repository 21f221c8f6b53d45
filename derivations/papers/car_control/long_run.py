"""Section 5.2: the reference ratio, and the steady state far from the horizon."""

from sympy import Expr, oo

from derivations import And, Eq, Gt, Iff, Lt, Ne, exact, limit
from derivations.papers.car_control.constant_coefficients import (
    CONSTANTS,
    MODEL,
    Delta,
    S,
    b,
    beta,
    by_rates,
    eta,
    g,
    grouped,
    k,
    kappa_r_of_tau,
    of_the_bank,
    q_of_tau,
    r0,
    r_i,
    r_l,
    riccati,
    sharpe2,
    sigma_i,
    sigma_l,
    tau,
    u1,
)
from derivations.papers.car_control.dynamics import Sy, d, kappa, pi, ratio, ry, u2
from derivations.papers.car_control.optimal_law import c1, c2, c3, kappa_r, law, q, r_d, rho

W = {
    r0: "0.03",
    r_l: "0.02",
    r_i: "0.05",
    u1: "0.02",
    sigma_l: "0.05",
    sigma_i: "0.1",
    sharpe2: "0.09",
    c1: 1,
    c2: 1,
    c3: 1,
    r_d: "0.04",
    rho: "0.08",
}
GROUPS_AT_W = {group: of_the_bank(group).subs({x: exact(W[x]) for x in W}) for group in (beta, eta, g)}

d.note(
    "text-b-sign",
    "For 'kappa < rho for t > t1' read 'kappa_r < rho for t < t1'. A positive b allows this, as the text "
    "says, but does not ensure it.",
)
d.claim(
    "text-b-sign",
    Iff(grouped[kappa_r].subs(kappa_r, rho) > 0, g > 0),
    assuming=q > 0,
    text="At rho, kappa_r rises in time exactly when g = rho (a + S) + b - sigma_l^2 is positive.",
)
d.note("text-c3-term", "Below rho, the c3 term raises kappa_r with the time to go, not with calendar time.")
d.claim(
    "text-c3-term",
    Lt(c3 * grouped[kappa_r].diff(c3), 0),
    assuming=[q > 0, kappa_r < rho],
    text="Below rho, the c3 term of the derivative in calendar time is negative.",
)
d.note(
    "text-last-term",
    "The group that (37) subtracts is (kappa_r - 1) S + sigma_i^2. The text quotes it with the minus that "
    "sigma_i^2 has once the bracket is opened.",
)

q0 = riccati.steady_states()[0]
reference = grouped.subs({q: q0}).riccati(kappa_r)
(xi,) = reference.steady_states()
bank_q0 = d.define("q_steady", of_the_bank(q0), args=MODEL, source="Section 5.2")
bank_xi = d.define("xi_steady", of_the_bank(xi), args=MODEL, source="Section 5.2")
speed = r0 + r_l - r_i + 2 * S + c3 / bank_q0

d.note("steady-ode", "Read kappa_r for x_r, xi for m, and r_i for r_1.")
d.claim(
    "steady-ode",
    Eq(of_the_bank(reference.rate(kappa_r)), -speed * (kappa_r - bank_xi)),
    text="With q at its steady state, kappa_r approaches xi at a constant rate as the time to go grows.",
)
d.claim(
    "steady-xi",
    Eq(bank_xi, (rho * c3 / bank_q0 - b + sigma_l**2) / speed),
    text="The steady reference ratio.",
)
d.claim(
    "steady-limit/stable",
    And(q0 > 0, riccati.is_stable(q0), Eq(speed, of_the_bank(k)), k > 0),
    text="q0 is a stable steady state, and the paper's condition on the rate holds of itself.",
)
d.claim("steady-limit/q", Eq(limit(q_of_tau, tau, oo), q0), text="Far from the horizon, q tends to q0.")
d.claim(
    "steady-limit/kappa_r",
    Eq(limit(kappa_r_of_tau, tau, oo), xi),
    by=by_rates,
    text="Far from the horizon, kappa_r tends to xi.",
)

funding, share = (law[control].xreplace({q: q0, kappa_r: xi}) for control in (u2, pi))
d.claim(
    "steady-u2",
    And(Eq(funding, -(kappa - xi) * q0 / c2), Iff(funding > 0, kappa < xi), Iff(funding < 0, kappa > xi)),
    text="In the long run, extra funding is positive below xi and negative above it.",
)
d.erratum(
    "steady-pi",
    printed=Eq(share, -(kappa - xi) / kappa * Sy**2 * ry),
    corrected=Eq(share, -(kappa - xi) / kappa * ry / Sy**2),
    assuming=Ne(kappa, 0),
    counterexample={**W, **GROUPS_AT_W, ry: "0.06", Sy: "0.2", kappa: "0.12"},
    text="The long-run portfolio is printed with C where (23) has its inverse.",
    severity="slip",
    impact="None: (23) and (36) are right.",
)
d.claim(
    "steady-pi/signs",
    And(Iff(share > 0, kappa < xi), Iff(share < 0, kappa > xi)),
    assuming=[kappa > 0, ry > 0],
    text="The long-run share is positive below xi and negative above it; the paper lists both signs below.",
)

d.erratum(
    "xi-below-rho",
    printed=Lt(bank_xi, rho),
    corrected=Iff(Lt(bank_xi, rho), u1 + rho * (r0 + r_l - r_i + 2 * S) > r_l + 2 * sigma_l**2),
    counterexample=W,
    text="The steady reference ratio is expected to lie below the benchmark.",
    impact="The paper offers this tentatively. It holds when normal funding and returns outweigh losses.",
)
slope = sum(xi.diff(group) * of_the_bank(group).diff(r0) for group in (beta, eta, g))
simplified = -rho / k + g * beta / (k**2 * Delta)
d.claim("xi-in-r0/slope", Eq(slope, simplified), text="The derivative of xi in r0, which moves beta and g.")
d.erratum(
    "xi-in-r0",
    printed=Lt(bank_xi.diff(r0), 0),
    corrected=Lt(simplified, 0),
    provided=[rho > 0, g * beta <= 0],
    counterexample={**W, c3: "0.001", u1: 0},
    text="The steady reference ratio is said to fall as the return r0 rises.",
    impact="True with q0 held fixed and xi > 0; but q0 moves with r0 too, and can reverse the sign.",
)


def drift_towards(target: Expr) -> Expr:
    steering = {control: rule.xreplace({q: q0, kappa_r: target}) for control, rule in law.items()}
    return ratio.drift(kappa).xreplace(steering).xreplace(CONSTANTS)


d.erratum(
    "text-rho-target",
    printed=Gt(drift_towards(rho), drift_towards(xi)),
    corrected=Iff(Gt(drift_towards(rho), drift_towards(xi)), xi < rho),
    assuming=Ne(kappa, 0),
    counterexample={**W, **GROUPS_AT_W, kappa: "0.12"},
    text="Steering towards rho in place of xi is said to give a higher ratio: that is, a higher drift.",
    impact="It holds exactly when xi is below rho.",
)
