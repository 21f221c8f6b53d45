import pytest
from sympy import Abs, Matrix, Piecewise, exp, log, simplify, sqrt, symbols

from symbolic.control.ito import SDE, brownian, dt
from symbolic.core.applied import Unspecified
from symbolic.core.domain import REAL
from symbolic.core.logic import TRUE, Compare
from symbolic.errors import InputError

t, x, y, z, u, mu, nu, s, v, rho = symbols("t x y z u mu nu s v rho", real=True)
dW, dZ, dB = brownian("dW dZ dB")
pair = SDE({x: mu * x * dt + s * x * dW, y: nu * y * dt + v * y * dZ}, t, correlations={(dW, dZ): rho})


def test_the_logarithm_of_a_geometric_motion():
    assert simplify(pair.ito(log(x)) - ((mu - s**2 / 2) * dt + s * dW)) == 0


def test_the_exponential_martingale_has_no_drift():
    motion = SDE({x: dW}, t)
    assert simplify(motion.drift(exp(s * x - s**2 * t / 2))) == 0
    assert simplify(motion.generator(x**2 - t)) == 1


def test_correlation_enters_products_and_ratios():
    assert simplify(pair.drift(x * y) / (x * y)) == mu + nu + rho * s * v
    assert simplify(pair.variance(x / y) * y**2 / x**2) == s**2 + v**2 - 2 * rho * s * v
    assert pair.covariance(x, y) == rho * s * v * x * y


def test_a_change_of_state():
    ratio = pair.in_terms_of({z: x / y})
    assert ratio.states == (z,)
    assert simplify(ratio.drift(z) - z * (mu - nu + v**2 - rho * s * v)) == 0
    assert simplify(ratio.variance(z) - z**2 * (s**2 + v**2 - 2 * rho * s * v)) == 0


def test_a_change_of_state_that_does_not_close_names_what_is_left():
    with pytest.raises(InputError, match="also depends on y"):
        pair.in_terms_of({z: x + y})
    assert pair.in_terms_of({z: x + y, y: y}).states == (z, y)


def test_vectors_of_states_and_a_closed_loop():
    state, noise = Matrix([x, y]), Matrix([dW, dZ])
    system = SDE([(state, Matrix([y, u]) * dt + Matrix([[s, 0], [v, v]]) * noise)], t)
    assert system.covariance(x, y) == s * v
    assert system.subs({u: -x}).drift(y) == -x


def test_time_varying_coefficients_can_be_made_concrete():
    rate = Unspecified.declare("rate", {t: REAL})
    assert SDE({x: rate.diff(t) * dt}, t).subs({rate: t**2}).drift(x) == 2 * t


def test_correlations_must_be_possible():
    assert pair.correlations_possible == Compare(1 - rho**2, ">=", 0)
    assert SDE({x: dW + dZ}, t).correlations_possible == TRUE
    opposed = SDE({x: dW + dZ + dB}, t, dict.fromkeys([(dW, dZ), (dZ, dB), (dW, dB)], -0.9))
    assert any(minor.left < 0 for minor in opposed.correlations_possible.args)


@pytest.mark.parametrize("f", [Abs(x), sqrt(x**2), Piecewise((x, x > 0), (0, True))])
def test_a_kink_is_refused(f):
    with pytest.raises(InputError, match="smooth"):
        pair.drift(f)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: SDE({x: mu + s * dW}, t), "mu has no differential"),
        (lambda: SDE({x: dW * dW}, t), "linear"),
        (lambda: SDE({x**2: dW}, t), "must be a symbol"),
        (lambda: SDE({x: "dW"}, t), "SymPy expression"),
        (lambda: SDE({x: dW}, x), "symbol of its own"),
        (lambda: SDE({}, t), "needs a state"),
        (lambda: SDE({x: dW}, t, {(dW, dW): 1}), "between two increments"),
        (lambda: SDE({x: dW}, t, {(dW, dZ): 2}), r"outside \[-1, 1\]"),
        (lambda: brownian("dW dW"), "once"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(InputError, match=message):
        build()
