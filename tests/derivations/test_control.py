"""The obligations of the control tools, put to the prover beside their nearest false neighbours."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import solve_continuous_are
from sympy import Piecewise, exp, log, sqrt

from derivations import Derivation, InputError, Ne, Phi, control, load
from derivations.control import (
    SDE,
    ControlProblem,
    ExpectedValue,
    ODEs,
    Riccati,
    brownian,
    claim_solution,
    dt,
)

EXAMPLES = Path(__file__).parents[2] / "examples"
dW, dZ = brownian("dW dZ")


def failures(d):
    return {id: result.verdict for id, result in d.check(jobs=1).items() if result.verdict != "proved"}


def test_every_public_name_exists():
    assert all(getattr(control, name) is not None for name in control.__all__)


def test_each_obligation_catches_its_own_fault():
    d = Derivation("Faults")
    t, T, x, u, rho = d.symbols("t T x u rho")
    push = d.symbols("push", "[0, oo)")
    q, s = d.function("q", t), d.function("s", t)

    def problem(control=u, sense="minimize", noise=dW, correlations=None):
        sde = SDE({x: control * dt + noise}, t, correlations)
        return ControlProblem(sde, control, horizon=T, **{sense: x**2 + control**2})

    right = problem().match(q * x**2 + s, [q, s])
    ends_wrong = ODEs(right.odes.rates, terminal={q: 0, s: 1}, at=T)
    faults = {
        "none": right.verify(),
        "sign": problem().verify(right.value, right.odes.with_rates({s: q})),
        "end": problem().verify(right.value, ends_wrong),
        "sense": problem(sense="maximize").verify(right.value, right.odes),
        "range": problem(push).verify(right.value, right.odes),
        "law": problem().match(right.value, [q, s], law={u: -x}).verify(),
        "noise": problem(noise=dW + dZ, correlations={(dW, dZ): rho}).match(right.value, [q, s]).verify(),
    }
    for id, verification in faults.items():
        claim_solution(d, id, verification)
    expected = (
        "sign/residual end/terminal sense/convexity range/admissible law/first-order noise/correlations"
    )
    assert failures(d) == dict.fromkeys(expected.split(), "refuted")
    assert "growth" in d.claims["none/residual"].text


def test_convexity_is_joint_in_the_controls():
    d = Derivation("A saddle")
    t, x, u, v = d.symbols("t x u v")
    sde = SDE({x: (u + v) * dt}, t)
    for id, cross in (("bowl", 1), ("saddle", 3)):
        d.claim(id, ControlProblem(sde, [u, v], minimize=u**2 + cross * u * v + v**2).convexity(x**2))
    assert failures(d) == {"saddle": "refuted"}


def test_barriers_hold_only_when_their_conclusions_do():
    d = Derivation("Barriers")
    t = d.symbols("t")
    b = d.function("b", t)
    true = {
        "above": Riccati(-1, b, 1, 2, t).stays_above(0),
        "below": Riccati(1, b, -1, -2, t).stays_below(0),
        "between": Riccati(1, 0, -1, 0).stays_between(-2, 0.5),
        "linear": Riccati(0, b, t, 0, t).is_linear(),
        "stable": Riccati(-1, 0, 1, 0).is_stable(1),
    }
    false = {
        "explodes": Riccati(1, 0, 1, 2).stays_above(0),
        "crosses": Riccati(-1, 0, -1, 2).stays_above(0),
        "starts-outside": Riccati(-1, 0, 1, -2).stays_above(0),
        "sinks": Riccati(-1, 0, -1, -2).stays_below(0),
        "escapes": Riccati(1, 0, -1, 1.5).stays_between(-2, 2),
        "quadratic": Riccati(t, 0, 0, 1, t).is_linear(),
        "repels": Riccati(-1, 0, 1, 0).is_stable(-1),
        "moves": Riccati(-1, 0, 1, 0).is_stable(2),
    }
    singular = {
        "pole": Riccati(-1, 1 / t, 1, 2, t).stays_above(0),
        "gap": Riccati(0, 1 / t, 0, 1, t).is_linear(),
    }
    for id, formula in {**true, **false, **singular}.items():
        d.claim(id, formula)
    assert failures(d) == {**dict.fromkeys(false, "refuted"), **dict.fromkeys(singular, "undefined")}


def test_a_solution_must_meet_both_its_equation_and_its_given_value():
    d = Derivation("Decay")
    t, T, tau = d.symbols("t T tau")
    y = d.function("y", t)
    odes = ODEs({y: y}, terminal={y: 1}, at=T)
    d.claim("in-tau", odes.solved_by({y: exp(-tau)}, tau))
    d.claim("in-t", odes.solved_by({y: exp(t - T)}))
    d.claim("direction", odes.solved_by({y: exp(tau)}, tau))
    d.claim("value", odes.solved_by({y: exp(t)}))
    assert failures(d) == {"direction": "refuted", "value": "refuted"}


def test_logarithmic_utility_and_the_vasicek_bond_are_proved():
    d = Derivation("Two more problems")
    t, T, r, mu, share, tau = d.symbols("t T r mu share tau")
    W, c, sigma, rho, k = d.symbols("W c sigma rho k", "(0, oo)")
    f, g = d.function("f", t), d.function("g", t)
    wealth = SDE({W: ((r + share * (mu - r)) * W - c) * dt + share * sigma * W * dW}, t)
    saver = ControlProblem(wealth, [c, share], maximize=log(c), terminal=log(W), discount=rho, horizon=T)
    solution = saver.match(f * log(W) + g, [f, g])
    d.claim("positive", solution.odes.riccati(f).stays_above(0))
    claim_solution(d, "saver", solution.verify(), assuming=f > 0)
    bond = ExpectedValue(SDE({r: k * (mu - r) * dt + sigma * dW}, t), terminal=1, discount=r, horizon=T)
    solution = bond.match(exp(f - g * r), [f, g])
    claim_solution(d, "bond", solution.verify(solution.odes.closed_forms()))
    assert failures(d) == {}


def test_a_formula_with_no_value_at_the_horizon_meets_it_as_a_limit():
    d = Derivation("A digital option")
    t, T, x = d.symbols("t T x")
    digital = ExpectedValue(SDE({x: dW}, t), terminal=Piecewise((1, x > 0), (0, True)), horizon=T)
    for id, sign in (("call", 1), ("put", -1)):
        claim_solution(d, id, digital.verify(Phi(sign * x / sqrt(T - t))), assuming=[t < T, Ne(x, 0)])
    assert failures(d) == {"put/terminal": "refuted"}


def test_a_solution_is_not_a_verification():
    with pytest.raises(InputError, match="solution.verify"):
        claim_solution(Derivation("Empty"), "id", None)


@pytest.mark.parametrize("name", ["merton_portfolio", "regulator", "cir_bond"])
def test_the_examples_are_short_and_proved(name):
    path = EXAMPLES / f"{name}.py"
    assert len(path.read_text().splitlines()) < 40
    assert failures(load(path)) == {}


def test_mertons_numbers():
    d = load(EXAMPLES / "merton_portfolio.py")
    market = {"mu": "0.08", "r": "0.02", "sigma": "0.2", "gamma": 3}
    assert d["risky_share"].evaluate(**market) == pytest.approx(0.5)
    assert d["propensity"].evaluate(rho="0.05", **market) == pytest.approx(0.04)


def test_the_regulator_settles_at_scipys_solution():
    example = runpy.run_path(str(EXAMPLES / "regulator.py"))
    values = {"drag": 0.5, "effort": 2, "sigma": 0.1, "correlation": 0.3, "T": 40}
    found = control.solve_numerically(example["solution"].odes, 0, values)[example["P"]]
    assert found == pytest.approx(solve_continuous_are([[0, 1], [0, -0.5]], [[0], [1]], np.eye(2), [[2]]))


def test_the_bond_price_agrees_with_a_simulation():
    example = runpy.run_path(str(EXAMPLES / "cir_bond.py"))
    values = {"r": 0.03, "k": 0.5, "theta": 0.06, "sigma": 0.2}
    run = control.simulate(example["bond"], {**values, "T": 2}, floors={"r": 0})
    assert run.agrees_with(example["d"]["price"].evaluate(tau=2, **values))
