"""Inputs on which SymPy, mpmath, SciPy or Arb go wrong silently when used the obvious way."""

import numpy as np
import pytest
from sympy import Rational, oo, sqrt

from derivations import Derivation, DomainError, Phi, Phi2, Phi_inv, integral, load, phi
from derivations.checking.decide import decide
from symbolic.text import parse_problem

POSITIVE = ["a in (0, oo)", "s in (0, oo)"]
RATIO = "(phi(y)/Phi(y))"


@pytest.mark.parametrize(
    ("claim", "right", "wrong"),
    [
        ('limit(1/sqrt(1 - r), r, 1, "-") == {}', "oo", "-oo"),
        ('limit(Phi((sqrt(r) - 3)/sqrt(1 - r)), r, 1, "-") == {}', "0", "1"),
        ('limit(Phi((log(1/3) + v^2/2)/v), v, 0, "+") == {}', "0", "1"),
        ("limit(Phi((a - s)*T), T, oo) == {}", "(1 + sign(a - s))/2", "0"),
        (f"limit(y^2*(1 - {RATIO}*(y + {RATIO})), y, -oo) == {{}}", "1", "-oo"),
        ("limit(Phi(x - 1)/Phi(x), x, -oo) == {}", "0", "1"),
        ("limit(log(Phi(x))/x^2, x, -oo) == {}", "-1/2", "0"),
        ('limit(p*Phi_inv(p), p, 0, "+") == {}', "0", "-oo"),
        ('limit(Phi(Phi_inv(p) + 1)/p, p, 0, "+") == {}', "oo", "1"),
        ("erf(x) + erfc(x) == {}", "1", "0"),
        ("Phi(x) > {}", "0", "10^(-400)"),
        ("integral(Phi(x + 1)*phi(x), x, -oo, oo) == {}", "Phi(1/sqrt(2))", "Phi(1)"),
        ("3*N(1) - 2*N(0) == {}", "3*Phi(1) - 1", "3"),
        ("lambda*beta*gamma*S*Q*E*I*I == {}", "I^2*E*Q*S*gamma*beta*lambda", "-E*Q*S*gamma*beta*lambda"),
    ],
)
def test_claims(claim, right, wrong):
    verdicts = [decide(parse_problem(claim.format(v), POSITIVE).problem, 10).verdict for v in (right, wrong)]
    assert verdicts == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("formula", "at", "value"),
    [
        (lambda x, t: Phi(x), -9, 1.1285884e-19),
        (lambda x, t: Phi(-x) / phi(x), 40, 0.0249844042),
        (lambda x, t: -Phi_inv(x / 2) / sqrt(2), 0.4, 0.5951160814),
        (lambda x, t: Phi_inv(x), 1e-20, -9.2623400898),
        (lambda x, t: Phi_inv(x), 1e-50, -14.9333375348),
        (lambda x, t: integral(phi((t - x) * 100 / 381) * 100 / 381, t, 0, oo), 116, 1),
        (lambda x, t: Phi2(x, x, Rational(1, 5)), -6, 5.6760476e-16),
        (lambda x, t: Phi2(x, x, Rational(1, 2)), -8, 1.7886605e-21),
        (lambda x, t: Phi2(x, x, Rational(-1, 2)), -5, 3.4325735e-25),
        (lambda x, t: integral(sqrt(t), t, 1, x), 4, 14 / 3),
    ],
)
def test_values(formula, at, value):
    d = Derivation("Pitfall")
    d.define("f", formula(*d.symbols("x t")))
    for found in (d["f"].evaluate(x=at), d["f"].numpy()(x=at)):
        assert float(found) == pytest.approx(value, rel=1e-7, abs=0)


def test_a_constant_derivative_has_its_inputs_shape():
    d = Derivation("Pitfall")
    d.define("f", 3 * d.symbols("x"))
    assert d["f"].diff("x").numpy()(x=np.zeros((2, 2))).tolist() == [[3, 3], [3, 3]]


def test_the_risk_weight_has_no_floor_and_stops_at_its_pole():
    weight = load("basel_irb")["corporate_risk_weight"]
    assert float(weight.evaluate(PD="1e-4", LGD="0.45", M="2.5")) == pytest.approx(0.0753, abs=5e-5)
    assert float(weight.evaluate(PD="3e-6", LGD="0.45", M="2.5")) == pytest.approx(0.46, abs=5e-3)
    with pytest.raises(DomainError, match="PD"):
        weight.evaluate(PD="2.9e-6", LGD="0.45", M="2.5")
