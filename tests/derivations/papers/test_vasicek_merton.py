"""Vasicek Mertonization against its figures and against SciPy. Its verdicts are in test_shipped."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from derivations import load

paper = load("vasicek_merton")
SPRINGBOARD = {"PD": 0.01, "rho": 0.9, "w": 0.5, "sigma_T": 4}


def value(name, **arguments):
    return float(paper[name].evaluate(**arguments))


def loss_given(z, PD, rho, w, sigma_T):
    """The mean loss of one loan, by quadrature of its payoff over the firm's own shock."""
    threshold = special.ndtri(PD)

    def lost(own):
        shock = np.sqrt(1 - rho) * own + np.sqrt(rho) * z
        return (1 - w * np.exp(sigma_T * (shock - threshold))) * np.exp(-(own**2) / 2) / np.sqrt(2 * np.pi)

    return integrate.quad(lost, -40, (threshold - np.sqrt(rho) * z) / np.sqrt(1 - rho))[0]


def test_the_law_follows_from_the_payoff():
    law = {"PD": 0.05, "rho": 0.25, "w": 0.6, "sigma_T": 0.75}
    nodes, weights = special.roots_hermitenorm(60)
    losses = np.array([loss_given(z, **law) for z in nodes])
    mean = np.average(losses, weights=weights)
    assert value("expected_loss", PD=0.05, w=0.6, sigma_T=0.75) == pytest.approx(mean)
    assert value("variance", **law) == pytest.approx(np.average((losses - mean) ** 2, weights=weights))
    worst = loss_given(-special.ndtri(0.999), **law)
    assert value("quantile", q=0.999, **law) == pytest.approx(worst)
    assert value("capital", **law) == pytest.approx(worst - mean)
    assert value("cdf", x=worst, **law) == pytest.approx(0.999)
    step = 1e-4
    rise = loss_given(1 - step, **law) - loss_given(1 + step, **law)
    assert value("pdf", x=loss_given(1, **law), **law) == pytest.approx(2 * step * stats.norm.pdf(1) / rise)


@pytest.mark.parametrize("y0", [0.5, 2])
def test_gamma_star_is_the_greatest_value_of_w(y0):
    def negated(y):
        return (y - y0) * stats.norm.cdf(y) / stats.norm.pdf(y)

    best = optimize.minimize_scalar(negated, bounds=(-20, y0), method="bounded")
    assert value("gamma_star", y0=y0) == pytest.approx(-best.fun)
    assert value("gamma_star", y0=-y0) == 1


def test_the_thresholds_of_case_8():
    found = [value(name, h0=1, gamma=1) for name in ("y_star", "y_star_star")]
    assert found == pytest.approx([-3.5650, 1.3799], abs=5e-5)


def test_figure_1_is_a_springboard():
    shape = paper["pdf"].shape("x", **SPRINGBOARD)
    assert (shape.name, shape.ends) == ("springboard", (np.inf, 0))
    assert [*shape.antimodes, *shape.modes] == pytest.approx([0.864775, 0.993819], abs=5e-7)
    (curve,) = paper.figures["fig-1"].data(2001)
    assert np.interp([0.864775, 0.993819], curve.x, curve.y) == pytest.approx([0.008915, 0.011465], abs=2e-6)


def test_a_mode_far_beyond_floating_point():
    shape = paper["pdf"].shape("x", PD="1e-6", rho="0.499", w=1, sigma_T="0.1")
    assert shape.name == "bell" and 0 < shape.modes[0] ** 0.001 < 1e-300


def test_figure_2_has_three_bells_that_narrow():
    for curve in paper.figures["fig-2"].data(4001):
        rising = np.diff(curve.y[np.isfinite(curve.y)]) > 0
        assert rising[0] and np.count_nonzero(np.diff(rising)) == 1
    for PD, expected in ((0.05, [0.003643, 0.001343, 0.000171]), (0.95, [0.003643, 0.006840, 0.011943])):
        found = [value("variance", PD=PD, rho=0.25, w=w, sigma_T=0.5) for w in (0, 0.5, 1)]
        assert found == pytest.approx(expected, abs=5e-7)


def test_figure_3_has_a_spike_for_vasicek_only():
    mixed, vasicek = paper.figures["fig-3"].data(1001)
    assert np.interp([0.999, 0.999999], vasicek.x, vasicek.y) == pytest.approx([0.008121, 0.01367], rel=1e-3)
    assert mixed.y[-1] == pytest.approx(1.3e-69, rel=0.05, abs=0)


def test_figure_4_rises_to_one():
    curves = paper.figures["fig-4"].data(201)
    found = [np.interp(0.1, curve.x, curve.y) for curve in curves]
    assert found == pytest.approx([0.0874, 0.1954, 0.2691], abs=5e-5)
    assert all(np.all(np.diff(curve.y[np.isfinite(curve.y)]) > 0) for curve in curves)


def test_figures_5_and_6_cross_as_lemma_3_says():
    crossings = []
    for name in ("fig-5", "fig-6"):
        psi, *hyperbolas = paper.figures[name].data(2000)
        for hyperbola in hyperbolas:
            gap = psi.y - hyperbola.y
            crossings.append(np.count_nonzero((gap[1:] * gap[:-1] < 0) & (np.abs(np.diff(gap)) < 1)))
    assert crossings == [1, 0, 1, 2, 1, 1, 2, 2]
