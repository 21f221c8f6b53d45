"""The capped call's quantities, counterexamples and figures, against quadrature and the paper's landmarks."""

import mpmath
import numpy as np
import pytest

from derivations import DomainError, load

paper = load("capped_call")
BANK = {"R": "0.03", "R_D": "0.025", "D": 250, "K": 20}


def option(spot, strike, rate, volatility, side):
    """By quadrature of the payoff: a call for side 1, a put for side -1."""
    drift = rate - volatility**2 / 2
    kink = (mpmath.log(strike / spot) - drift) / volatility
    mean = mpmath.quad(
        lambda z: (spot * mpmath.exp(drift + volatility * z) - strike) * mpmath.npdf(z),
        [kink, kink + side * 5, kink + side * 30],
    )
    return mpmath.exp(-rate) * mean


def capped(P, rate):
    loan = 300 - 1600 * rate
    repayment = (1 + rate) * loan
    net = repayment - option(P * (39 - 2 * P), repayment, rate, 0.1, -1)
    return option(net, 256.25 - 1.03 * (270 - loan), 0.005, 0.1, 1)


def test_equity_is_the_nested_payoff_integral():
    found = paper["capped_equity"].evaluate(P=11, Q=17, R_L="0.05", L=220, sigma_f="0.1", sigma="0.1", **BANK)
    assert float(found) == pytest.approx(float(capped(11, 0.05)), rel=1e-11)


def test_the_optimal_rate_beats_its_neighbours():
    best = float(paper["optimal_rate"].evaluate(P=12))
    assert capped(12, best) > max(capped(12, best - 1e-5), capped(12, best + 1e-5))


def test_a_bank_with_no_net_debt_is_refused():
    with pytest.raises(DomainError):
        paper["naked_equity"].evaluate(R_L="0.05", L=10, sigma_b="0.1", **BANK)


@pytest.mark.parametrize(
    ("id", "true", "printed"),
    [
        ("eq-4-dV", 173.62893, -385897.76),
        ("eq-6-dd1", 0.94352038, -0.96513585),
        ("eq-6-d2V", -37.827453, -385654.36),
    ],
)
def test_each_erratum_is_encoded_as_printed(id, true, printed):
    claim = paper.claims[id]
    sides = claim.assertion.goal.claim.at(claim.counterexample)
    assert (float(sides.left), float(sides.right)) == pytest.approx((true, printed), rel=1e-7)


@pytest.mark.parametrize(
    ("id", "lowest", "highest"),
    [
        ("fig-1", (10, 0.06, 16.486), (13.5, 0.0375, 77.836)),
        ("fig-2", (13.5, 0.0375, 0.021), (10, 0.06, 15.466)),
        ("fig-3", (10, 0.06, 14.125), (13.5, 0.0525, 27.992)),
    ],
)
def test_figure_landmarks(id, lowest, highest):
    (surface,) = paper.figures[id].data(points=10)
    for pick, landmark in ((np.argmin, lowest), (np.argmax, highest)):
        row, column = np.unravel_index(pick(surface.z), surface.z.shape)
        assert (surface.x[column], surface.y[row], surface.z[row, column]) == pytest.approx(
            landmark, abs=5e-4
        )


def test_figure_2_is_rising_and_convex_in_the_rate():
    (surface,) = paper.figures["fig-2"].data(points=10)
    assert (np.diff(surface.z, axis=0) > 0).all()
    assert (np.diff(surface.z, 2, axis=0) > 0).all()
