"""The solutions of (19), (20) and the corrected (21) when the coefficients are constant."""

from sympy import Equality, Expr, Piecewise, exp, sqrt

from derivations import And, Eq, cases, integral, let
from derivations.control import ODEs
from derivations.papers.car_control import dynamics
from derivations.papers.car_control.dynamics import d, t
from derivations.papers.car_control.optimal_law import (
    c1,
    c2,
    c3,
    corrected_21,
    kappa_r,
    q,
    r_d,
    rho,
    s,
    solution,
    t1,
)

r0, r_l, r_i, u1, beta, g = d.symbols("r0 r_l r_i u1 beta g")
sigma_l, sigma_i, eta = d.symbols("sigma_l sigma_i eta", "(0, oo)")
tau, sharpe2, w = d.symbols("tau sharpe2 w", "[0, oo)")
MODEL = [c2, c3, r0, r_l, r_i, r_d, u1, sigma_l, sigma_i, sharpe2, rho]
CONSTANTS = {
    dynamics.r0: r0,
    dynamics.r_l: r_l,
    dynamics.r_i: r_i,
    dynamics.u1: u1,
    dynamics.sigma_l: sigma_l,
    dynamics.sigma_i: sigma_i,
    dynamics.ry: sqrt(sharpe2),
    dynamics.Sy: 1,
}
odes = solution.odes.subs(CONSTANTS)
S, a, b = (group.xreplace(CONSTANTS) for group in (dynamics.S, dynamics.a, dynamics.b))

# The bank enters (19) and (20) through three groups only, so they are solved in these.
GROUPS = {beta: 2 * a + S - r_d - sharpe2, eta: S + r_d + sharpe2, g: rho * (a + S) + b - sigma_l**2}
ungrouped = {
    sharpe2: eta - S - r_d,
    r0: (beta + eta) / 2 - 2 * S - r_l + r_i,
    u1: g - rho * (beta + eta) / 2 + r_l + 2 * sigma_l**2,
}
grouped = odes.with_rates({y: odes[y].xreplace(ungrouped).expand() for y in (q, kappa_r)})


def of_the_bank(expr: Expr) -> Expr:
    return expr.xreplace(GROUPS)


d.claim(
    "eq-19/groups",
    And(*(Eq(odes[y], of_the_bank(grouped[y])) for y in (q, kappa_r)), of_the_bank(eta) > 0),
    assuming=q > 0,
    text="For constant coefficients, (19) and (20) see the bank through beta = 2a + S - r_d - sharpe2, "
    "eta = S + r_d + sharpe2 and g = rho (a + S) + b - sigma_l^2.",
)

riccati = grouped.riccati(q)
Delta = sqrt(riccati.discriminant)
q_of_tau = riccati.closed_form(tau)

# kappa_r settles at the rate k and q at the rate Delta. `both` convolves the two decays, in a form that
# neither overflows nor cancels, and that holds when the rates tie.
k = (eta + Delta) / 2
gap = riccati.discriminant - eta**2
apart = abs(gap) / (4 * k)  # |Delta - k|
tie = Piecewise((1, Equality(gap, 0)), (0, True))
both = exp(-(k + Delta - apart) * tau / 2) * ((1 - exp(-apart * tau)) / (apart + tie) + tie * tau)
lasting, fading = c1 * (Delta + beta) + 2 * c3, c1 * (Delta - beta) - 2 * c3
weight = c1 * (Delta + beta + (Delta - beta) * exp(-Delta * tau)) + 2 * c3 * (1 - exp(-Delta * tau))
kappa_r_of_tau = rho - g * (lasting * (1 - exp(-k * tau)) / k + fading * both) / weight
rate = d.symbols("Delta", "(0, oo)")
by_rates = [let({rate: Delta}, so={c3: c2 * (rate**2 - beta**2) / 4}), cases(rate > eta, rate < eta)]
forms = {q: q_of_tau, kappa_r: kappa_r_of_tau}


def accrued(cost: Expr) -> Expr:
    return integral(exp(-r_d * (tau - w)) * cost, w, 0, tau)


cost = corrected_21.xreplace({**CONSTANTS, s: 0, **{y: form.xreplace({tau: w}) for y, form in forms.items()}})
ARGS = [tau, c1, *MODEL]
d.define("q", of_the_bank(q_of_tau), args=ARGS, source="equation (19)")
d.define("kappa_r", of_the_bank(kappa_r_of_tau), args=ARGS, source="equation (20)")
d.define("s", accrued(of_the_bank(cost)), args=ARGS, source="equation (21), corrected")

d.claim(
    "eq-19/closed-form",
    grouped.solved_by({q: q_of_tau}, tau),
    text="The quantity q solves the derived equation, in the time to go tau.",
)
d.claim(
    "eq-20/closed-form",
    grouped.solved_by(forms, tau),
    by=by_rates,
    text="With it, the quantity kappa_r solves the derived equation.",
)
f = d.function("f", t)
d.claim(
    "eq-21/corrected/closed-form",
    ODEs({s: r_d * s - f(t1 - t)}, terminal={s: 0}, at=t1).solved_by({s: accrued(f(w))}, tau),
    text="The quantity s is this integral, with f = c3 (kappa_r - rho)^2 + q v(kappa_r). For any smooth f, "
    "it solves the corrected (21).",
)
