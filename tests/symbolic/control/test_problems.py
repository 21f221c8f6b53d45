"""Derived equations against the textbooks' own."""

import pytest
from sympy import Matrix, Rational, exp, log, simplify, sqrt, symbols

from symbolic.control.ansatz import AnsatzError
from symbolic.control.ito import SDE, brownian, dt
from symbolic.control.problems import ControlProblem, ExpectedValue
from symbolic.core.applied import Unspecified
from symbolic.core.domain import REAL
from symbolic.errors import InputError

t, T, W, c, p, r, mu, sigma, gamma, rho = symbols("t T W c p r mu sigma gamma rho", real=True)
x, y, u, v, k, theta, alpha, m, n = symbols("x y u v k theta alpha m n", real=True)
f, g, h, j = (Unspecified.declare(name, {t: REAL}) for name in "fghj")
dZ, dY = brownian("dZ dY")
wealth = SDE({W: ((r + p * (mu - r)) * W - c) * dt + p * sigma * W * dZ}, t)
SHARPE2 = (mu - r) ** 2 / sigma**2
PROPENSITY = (rho - (1 - gamma) * (r + SHARPE2 / (2 * gamma))) / gamma
walk = SDE({x: u * dt + sigma * dZ}, t)


def same(left, right):
    return simplify(left - right) == 0


def crra(z):
    return z ** (1 - gamma) / (1 - gamma)


def merton(utility, **rest):
    return ControlProblem(wealth, [c, p], maximize=utility, discount=rho, **rest)


def test_the_hjb_equation_and_controls_for_any_value_function():
    problem = ControlProblem(walk, u, minimize=x**2 + k * u**2 / 2, discount=rho)
    V = problem.value
    assert same(problem.optimal_controls()[u], -V.diff(x) / k)
    expected = V.diff(t) + x**2 - V.diff(x) ** 2 / (2 * k) + sigma**2 * V.diff(x, 2) / 2 - rho * V
    assert same(problem.equation.left, expected)


def test_a_function_called_v_is_not_taken_for_the_value():
    V = Unspecified.declare("V", {x: REAL})
    problem = ControlProblem(walk, u, minimize=V * u**2)
    assert problem.optimal_controls(x**2)[u] == -x / V


def test_convexity_turns_round_for_a_maximum():
    assert ControlProblem(walk, u, minimize=k * u**2).convexity().left == 2 * k
    assert ControlProblem(walk, u, maximize=k * u**2).convexity().left == -2 * k


def test_merton_with_a_horizon():
    solution = merton(crra(c), terminal=k * crra(W), horizon=T).match(f**gamma * crra(W), f)
    assert same(solution.law[p], (mu - r) / (gamma * sigma**2))
    assert solution.law[c] == W / f
    assert same(solution.odes[f], PROPENSITY * f - 1)
    assert solution.odes.values[f] == k ** (1 / gamma)


def test_merton_for_ever():
    ((root,),) = (root.values() for root in merton(crra(c)).match(m * crra(W), m).roots())
    point = {gamma: 3, rho: Rational(1, 10), r: Rational(1, 50), mu: Rational(1, 10), sigma: Rational(1, 4)}
    assert root.subs(point) == PROPENSITY.subs(point) ** -3


@pytest.mark.parametrize("aversion", [2, Rational(1, 2)])
def test_merton_with_a_number_for_risk_aversion(aversion):
    def utility(z):
        return crra(z).subs(gamma, aversion)

    solution = merton(utility(c), terminal=utility(W), horizon=T).match(f**aversion * utility(W), f)
    assert same(solution.odes[f], PROPENSITY.subs(gamma, aversion) * f - 1)
    assert solution.odes.values[f] == 1


def test_logarithmic_utility():
    solution = merton(log(c), terminal=log(W), horizon=T).match(f * log(W) + g, [f, g])
    assert same(solution.odes[f], rho * f - 1)
    assert same(solution.odes[g], rho * g + 1 + log(f) - f * (r + SHARPE2 / 2))
    assert solution.odes.values == {f: 1, g: 0}


def test_exponential_utility():
    solution = merton(-exp(-alpha * c) / alpha).match(-exp(-m * W - n), [m, n])
    (root,) = solution.roots()
    assert root[m] == alpha * r
    assert same(root[n], log(alpha * r) + (rho - r + SHARPE2 / 2) / r)


def test_income_shifts_wealth_inside_the_power():
    earning = SDE({W: (r * W + y + p * (mu - r) - c) * dt + p * sigma * dZ}, t)
    problem = ControlProblem(earning, [c, p], maximize=crra(c), terminal=crra(W), horizon=T)
    odes = problem.match(f**gamma * crra(W + g), [f, g]).odes
    assert (odes[g], odes.values[g]) == (r * g - y, 0)


def test_the_vasicek_bond():
    bond = ExpectedValue(SDE({r: k * (theta - r) * dt + sigma * dZ}, t), terminal=1, discount=r, horizon=T)
    forms = bond.match(exp(f - g * r), [f, g]).odes.closed_forms(x)
    B = (1 - exp(-k * x)) / k
    assert same(forms[g], B)
    assert same(forms[f], (theta - sigma**2 / (2 * k**2)) * (B - x) - sigma**2 * B**2 / (4 * k))


def test_the_riccati_equation_of_heston():
    model = SDE(
        {x: -v / 2 * dt + sqrt(v) * dZ, v: k * (theta - v) * dt + sigma * sqrt(v) * dY}, t, {(dZ, dY): rho}
    )
    odes = ExpectedValue(model, terminal=exp(u * x), horizon=T).match(exp(f + g * v + u * x), [f, g]).odes
    assert same(-odes[g], sigma**2 * g**2 / 2 + (rho * sigma * u - k) * g + (u**2 - u) / 2)
    assert same(-odes[f], k * theta * g)


def test_optimal_execution():
    market = SDE({x: -u * dt, y: sigma * dZ, W: u * (y - k * u) * dt}, t)
    problem = ControlProblem(market, u, maximize=-m * x**2, terminal=W + x * (y - alpha * x), horizon=T)
    solution = problem.match(W + x * y + f * x**2, f)
    assert (solution.odes[f], solution.odes.values[f], solution.law[u]) == (m - f**2 / k, -alpha, -f * x / k)


def test_a_matrix_regulator_with_vector_controls_and_correlated_noise():
    X, U, P = Matrix([x, y]), Matrix([u, v]), Matrix([[f, g], [g, h]])
    A, B, R = Matrix([[0, 1], [-k, 0]]), Matrix([[1, 0], [1, 1]]), Matrix([[2, 1], [1, 3]])
    plant = SDE([(X, (A * X + B * U) * dt + Matrix([dZ, sigma * dY]))], t, {(dZ, dY): rho})
    problem = ControlProblem(plant, U, minimize=X.T * X + U.T * R * U, terminal=(x + y) ** 2, horizon=T)
    solution = problem.match((X.T * P * X)[0] + j, [P, j])
    expected = P * B * R.inv() * B.T * P - A.T * P - P * A - Matrix.eye(2)
    assert (solution.odes[P] - expected).expand().is_zero_matrix
    assert (solution.law[U] + R.inv() * B.T * P * X).expand().is_zero_matrix
    assert same(solution.odes[j], -f - 2 * rho * sigma * g - sigma**2 * h)
    assert solution.odes.values == {f: 1, g: 1, h: 1, j: 0}


def test_an_unknown_function_of_a_state_gets_a_reduced_equation():
    G = Unspecified.declare("G", {t: REAL, y: REAL})
    model = SDE({W: y * W * dt, y: sigma * dZ}, t)
    (equation,) = ExpectedValue(model, terminal=W, horizon=T).match(W * G, G).equations
    assert same(equation.left / 2, G.diff(t) + y * G + sigma**2 * G.diff(y, 2) / 2)


@pytest.mark.parametrize(
    ("cost", "horizon", "ansatz", "unknown", "leftover"),
    [
        (x**2 + u**2, {"horizon": T}, f * x**2, f, sigma**2 * f),
        (x**4 + u**2, {"horizon": T}, f * x**2 + g, [f, g], x**4),
        (x**2 + u**2, {"discount": rho}, m * x**2, m, sigma**2 * m),
        (x**2 + u**2, {"horizon": T, "terminal": x}, f * x**2 + g, [f, g], -x),
    ],
)
def test_an_ansatz_that_cannot_work_shows_what_is_left(cost, horizon, ansatz, unknown, leftover):
    with pytest.raises(AnsatzError, match="is left over") as error:
        ControlProblem(walk, u, minimize=cost, **horizon).match(ansatz, unknown)
    assert error.value.leftover == leftover


def test_a_printed_equation_leaves_its_residual():
    problem = ControlProblem(walk, u, minimize=x**2 + u**2, horizon=T)
    solution = problem.match(f * x**2 + g, [f, g])
    assert solution.verify().residual == 0
    printed = problem.verify(solution.value, solution.odes.with_rates({g: sigma**2 * f}))
    assert printed.residual == 2 * sigma**2 * f
    assert "growth" in str(printed)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ControlProblem(walk, u), "minimize= or maximize="),
        (lambda: ControlProblem(walk, v, minimize=x), "neither"),
        (lambda: ControlProblem(walk, x, minimize=x), "cannot be a state"),
        (lambda: ControlProblem(walk, u, minimize=x, terminal=x), "finite horizon"),
        (lambda: ControlProblem(walk, u, minimize=u**2 * dt), "without dt"),
        (lambda: ControlProblem(walk, u, minimize=x**2).equation, "linear along u"),
        (lambda: ControlProblem(walk, u, minimize=u**2 + exp(u)).equation, "law="),
        (lambda: merton(log(c)).match(m * W, m), "no optimum in p"),
        (lambda: merton(log(c)).match(f * log(W), f), "no horizon"),
        (lambda: merton(log(c)).match(m * log(W), n), "not in the ansatz"),
        (lambda: merton(log(c)).verify(c), "not on c"),
        (lambda: merton(log(c)).verify(log(W), law={c: W}), "each of c, p"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(InputError, match=message):
        build()
