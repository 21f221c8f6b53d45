"""Several risky classes. They enter (14) only through sharpe2, so the rest of Section 3 carries over."""

from typing import Any

from sympy import Expr, Matrix, Max, Min

from derivations import And, Eq, Ge, Le, Ne
from derivations.control import ControlProblem, brownian, dt
from derivations.papers.car_control.dynamics import (
    A,
    K,
    bank_earning,
    d,
    equation_10,
    kappa,
    pi,
    r0,
    t,
)
from derivations.papers.car_control.optimal_law import (
    V,
    V_k,
    V_kk,
    W,
    any_costs,
    kappa_r,
    printed_hjb,
    problem,
    regular,
    solution,
    solved,
)

d.note("portfolio-return", "The display has a stray index j, and k for n.")

exposure, price = d.lists("y_j theta_j")
term = kappa * V_k * price * exposure + kappa**2 * V_kk * exposure**2 / 2
least = -(price**2) * V_k**2 / (2 * V_kk)
d.claim(
    "eq-14/any-n",
    And(Ge(term, least), Eq(term.subs(exposure, -V_k / (kappa * V_kk) * price), least)),
    assuming=regular,
    text="For any number of classes, put y = Sy'pi and theta = Sy^-1 ry. The portfolio's part of the "
    "Hamiltonian is a sum of these terms. Each is least at Theorem 3.1's pi, and as sharpe2 = theta'theta, "
    "their least values add up to the last term of (14).",
)

# Two and three classes in full, at any one time. Each positive definite C is Sy Sy' for a triangular Sy.
shares = Matrix([pi, *d.symbols("pi_2 pi_3")])
returns = Matrix(d.symbols("ry_1 ry_2 ry_3"))
S11, S22, S33 = d.symbols("Sy_11 Sy_22 Sy_33", "(0, oo)")
S21, S31, S32 = d.symbols("Sy_21 Sy_31 Sy_32")
volatilities = Matrix([[S11, 0, 0], [S21, S22, 0], [S31, S32, S33]])
shocks = Matrix(brownian("dZ_1 dZ_2 dZ_3"))


def with_classes(n: int) -> ControlProblem:
    pi, ry, Sy, dZ = shares[:n, :], returns[:n, :], volatilities[:n, :n], shocks[:n, :]
    each = (r0 * Matrix.ones(n, 1) + ry) * dt + Sy * dZ
    earned = (1 - sum(pi)) * r0 * dt + pi.dot(each)
    bank = bank_earning(earned)
    ratio = bank.in_terms_of({kappa: K / A})
    theta = Sy.lower_triangular_solve(ry)
    mix = Sy.T.upper_triangular_solve(theta)  # C^-1 ry
    portfolio = any_costs(ratio, pi)
    drift, variance = equation_10(bank, ratio, ry.dot(pi), pi.dot(Sy * Sy.T * pi))

    def claim(id: str, statement: Any, assuming: Any = ()) -> None:
        d.claim(f"{id}/{n}-classes", statement, assuming=assuming, text=f"As {id}, with {n} risky classes.")

    printed = (r0 + pi.dot(ry)) * dt + pi.dot(Sy * dZ)
    d.claim(
        f"portfolio-return/{n}-classes",
        And(*(Eq(earned.diff(increment), printed.diff(increment)) for increment in (dt, *dZ))),
        text=f"With {n} risky classes and the rest at r0, capital earns (r0 + pi'ry) dt + pi'Sy dZ.",
    )
    claim("eq-10-drift", drift)
    claim("eq-10-variance", variance)
    claim("eq-14", Eq(portfolio.residual(V), printed_hjb(theta.dot(theta))), regular)
    best = portfolio.optimal_controls(V)[pi]
    claim("thm-3.1-pi", And(*map(Eq, best, -V_k / (kappa * V_kk) * mix), portfolio.convexity(V)), regular)
    best = portfolio.optimal_controls(solution.value)[pi]
    claim("eq-23", And(*map(Eq, best, -(kappa - kappa_r) / kappa * mix)), solved)
    return portfolio


two_classes = with_classes(2)
with_classes(3)


def clipping_is_best(problem: ControlProblem, controls: list[Expr], value: Expr) -> Any:
    best = problem.optimal_controls(value)
    hamiltonian = problem.hamiltonian(value)
    clipped = hamiltonian.subs({share: Min(Max(best[share], 0), 1) for share in controls}, simultaneous=True)
    return Le(clipped, hamiltonian)


# At the horizon the value is the terminal cost, with or without constraints.
final_cost = problem.terminal
d.erratum(
    "eq-23-clip",
    printed=clipping_is_best(two_classes, shares[:2], final_cost),
    assuming=[Ne(kappa, 0), *(And(share >= 0, share <= 1) for share in shares[:2])],
    counterexample={
        **W,
        t: 5,
        kappa: "0.05",
        shares[0]: "0.45",
        shares[1]: 0,
        returns[0]: "0.03",
        returns[1]: "0.01",
        S11: "0.2",
        S21: "0.15",
        S22: "0.1",
    },
    text="Clipping each share to [0, 1] is said to keep the law optimal. With two correlated classes, it "
    "does not minimise the Hamiltonian over such shares even at the horizon, where the value is known.",
    impact="The unconstrained law stands. The constrained problem has another value function and law.",
)
d.claim(
    "eq-23-clip/corrected",
    clipping_is_best(problem, [pi], V),
    assuming=[regular, pi >= 0, pi <= 1],
    text="With one class, clipping minimises the Hamiltonian of a given convex V over [0, 1]. The V to use "
    "is the constrained problem's, which is not (24).",
)
