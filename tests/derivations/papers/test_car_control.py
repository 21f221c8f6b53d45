import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from derivations import load
from derivations.control import simulate, solve_numerically
from derivations.papers.car_control import capital_category, constant_coefficients
from derivations.papers.car_control.dynamics import A, K, bank, kappa, pi, u2
from derivations.papers.car_control.optimal_law import W, clipped, law, odes, q, quadratic_costs, s

paper = load("car_control")
BANK = {
    "c1": 1,
    "c2": 1,
    "c3": 1,
    "r0": 0.03,
    "r_l": 0.02,
    "r_i": 0.05,
    "r_d": 0.04,
    "u1": 0.02,
    "sigma_l": 0.05,
    "sigma_i": 0.1,
    "sharpe2": 0.09,
    "rho": 0.08,
}
# With these two, q settles more slowly than kappa_r, and exactly as fast.
SLOW, TIED = {"c3": 0.0001}, {"c3": 0.0029375}


def by_runge_kutta(tau, c1, c2, c3, r0, r_l, r_i, r_d, u1, sigma_l, sigma_i, sharpe2, rho):
    S = sigma_l**2 + sigma_i**2
    a, b = r0 + r_l - r_i + S, u1 - r_l - sigma_l**2

    def slopes(_, y):
        q, x, s = y
        return [
            -(q**2) / c2 + (2 * a + S - r_d - sharpe2) * q + c3,
            -c3 * (x - rho) / q - a * x - b - (x - 1) * S - sigma_i**2,
            -r_d * s + c3 * (x - rho) ** 2 + q * (sigma_l**2 * (1 - x) ** 2 + sigma_i**2 * x**2),
        ]

    return solve_ivp(slopes, (0, tau), [c1, rho, 0], method="DOP853", rtol=1e-12, atol=1e-20).y[:, -1]


@pytest.mark.parametrize("change", [{}, {"c1": 50}, SLOW, TIED])
def test_the_quantities_solve_their_equations(change):
    values = {**BANK, **change, "tau": 3}
    found = [float(paper[name].evaluate(**values)) for name in ("q", "kappa_r", "s")]
    assert found == pytest.approx(by_runge_kutta(**values), rel=1e-9)


@pytest.mark.parametrize("name", ["q", "kappa_r", "s"])
@pytest.mark.parametrize("change", [{}, SLOW, TIED])
def test_float64_holds_up_at_short_and_long_horizons(name, change):
    taus, values = [0, 1e-12, 1e-4, 20, 5000], {**BANK, **change}
    expected = [float(paper[name].evaluate(tau=tau, **values)) for tau in taus]
    assert paper[name].numpy()(tau=taus, **values) == pytest.approx(expected, rel=1e-11, abs=0)


def test_the_derived_equations_at_high_precision_agree_with_the_certified_quantity():
    stepped = solve_numerically(constant_coefficients.odes, 0, {**BANK, "t1": "0.5"}, digits=20)
    assert abs(stepped[s] / paper["s"].evaluate(digits=20, tau="0.5", **BANK) - 1) < mpmath.mpf("1e-15")


def cost_of(policy, **size):
    """By (7) and (8) themselves, without the equation of their ratio."""
    policy = {control: rule.xreplace({kappa: K / A}) for control, rule in policy.items()}
    problem = quadratic_costs(bank, [u2, pi], K / A)
    return simulate(problem, {**W, K: "0.12", A: 1}, law=policy, odes=odes, seed=0, **size)


def test_simulation_confirms_the_corrected_value_and_rejects_the_printed_ones():
    weight, target, extra = by_runge_kutta(5, **BANK)
    corrected = (weight * (0.12 - target) ** 2 + extra) / 2
    assert corrected == pytest.approx(0.005396, abs=5e-7)
    run = cost_of(law, paths=20_000, steps=1000)
    assert run.standard_error < 3e-5
    assert run.agrees_with(corrected)
    wrong_signs, wrong_factor, both = -0.004048, corrected * np.exp(-0.2), -0.003314
    assert not any(run.agrees_with(printed, 20) for printed in (wrong_signs, wrong_factor, both))


def test_clipping_costs_more_on_the_same_paths():
    free, bound = (cost_of(policy, paths=8000, steps=200) for policy in (law, clipped))
    assert bound.mean - free.mean == pytest.approx(0.005576 - 0.005396, rel=0.15)


@pytest.mark.parametrize(
    ("ratios", "category"),
    [
        ((0.10, 0.06, 0.06, 0.05), "well capitalised"),
        ((0.12, 0.05, 0.08, 0.05), "adequately capitalised"),
        ((0.07, 0.04, 0.04, 0.05), "undercapitalised"),
        ((0.07, 0.02, 0.02, 0.025), "significantly undercapitalised"),
        ((0.12, 0.08, 0.08, 0.02), "critically undercapitalised"),
    ],
)
def test_capital_categories(ratios, category):
    assert capital_category(*ratios) == category


def test_figures():
    weights, targets, paths = (paper.figures[id].data() for id in ("q", "kappa_r", "paths"))
    assert [trace.y[0] for trace in weights[:3]] == pytest.approx([0.1, 1, 3])
    assert weights[1].y[-1] == pytest.approx(solve_numerically(odes, 0, W)[q])
    assert [trace.y[-1] for trace in targets] == pytest.approx([0.0827849, 0.0827977, 0.08], abs=1e-7)
    assert [trace.y[0] for trace in paths] == pytest.approx([0.12] * 4 + [0.0827849], abs=1e-7)
