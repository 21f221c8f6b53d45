import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from derivations import DomainError, load
from derivations.checking.claim import check_claim

paper = load("irb_solvency")
RATINGS = [0.0001, 0.0002, 0.0006, 0.0018, 0.0106, 0.0494, 0.1914]
HIGH = [0.038, 0.059, 0.293, 0.380, 0.191, 0.027, 0.013]
BANKS = [(0.25, RATINGS, HIGH), (0.7, [1e-7, 0.6], [3, 0.5]), (1, [0.02, 0.3], [1, 0])]


def defaults(z, p):
    rho = 0.12 * (2 - np.expm1(-50 * p) / np.expm1(-50))
    return ndtr((ndtri(p) + np.sqrt(rho) * z) / np.sqrt(1 - rho))


def covered(xi, p):
    return p + xi * (defaults(ndtri(0.999), p) - p)


def rate(z, xi, p, lgd, delta):
    """Equation (30) by quadrature, where the paper's module has the bivariate normal."""
    lost = quad(lambda t: defaults(t, p) * np.exp(-t * t / 2), -12, z, epsabs=0, epsrel=1e-12)[0]
    lost /= np.sqrt(2 * np.pi)
    return lgd * ((1 + delta - ndtr(z)) * covered(xi, p) + lost) / (ndtr(z) - lost)


def threshold(xi, PD, share, lgd, delta, markup=0):
    def profit(z, p):
        r = rate(z, xi, p, lgd, delta) + markup
        return lgd * covered(xi, p) + r - defaults(z, p) * (lgd + r)

    return brentq(lambda z: np.dot(share, [profit(z, p) for p in PD]), 0, 8, xtol=1e-13)


@pytest.mark.parametrize("xi, PD, share", BANKS)
def test_both_probabilities_agree_with_scipy(xi, PD, share):
    p, bank = np.array(PD), {"xi": xi, "PD": PD, "share": share}
    z_bar = brentq(lambda z: np.dot(share, defaults(z, p) - covered(xi, p)), -8, 8, xtol=1e-13)
    prices = {"lgd": 0.3, "delta": 0.06}
    for name, arguments, z in (
        ("insufficiency", bank, z_bar),
        ("failure", bank | prices, threshold(xi, PD, share, **prices)),
    ):
        assert float(paper[name].evaluate(**arguments)) == pytest.approx(ndtr(-z), rel=1e-9)
        assert paper[name].numpy()(**arguments) == pytest.approx(ndtr(-z), rel=1e-9)


def test_the_loan_rate_agrees_with_scipy():
    expected = rate(threshold(0.5, [0.02], [1], 0.4, 0.05), 0.5, 0.02, 0.4, 0.05)
    assert paper["loan_rate"].numpy()(xi=0.5, PD=0.02, lgd=0.4, delta=0.05) == pytest.approx(
        expected, rel=1e-9
    )


def test_finitely_many_banks_fail_less_and_tend_to_the_competitive_limit():
    bank = {"xi": 0.25, "PD": RATINGS, "share": HIGH, "lgd": 0.45, "delta": 0.04}
    few, many = paper["failure_salop"].numpy()(**bank, beta=[0.01] * 7, M=np.array([10, 1e12]))
    assert few == pytest.approx(ndtr(-threshold(**bank, markup=0.001)), rel=1e-9)
    assert few < many == pytest.approx(paper["failure"].numpy()(**bank), rel=1e-9)


def test_full_capital_gives_the_nominal_level_far_into_the_tails():
    value = paper["insufficiency"].evaluate(digits=30, xi=1, PD=["1e-60", "0.999999"], share=[1, "1e-9"])
    with mpmath.workdps(40):
        assert abs(1000 * value - 1) < 1e-28


@pytest.mark.parametrize("share", [[0, 0], [2, -1]])
def test_a_portfolio_needs_loans_and_no_short_position(share):
    with pytest.raises(DomainError, match="share"):
        paper["insufficiency"].evaluate(xi=0.5, PD=[0.01, 0.1], share=share)


def result_of(id):
    claim = paper.claims[id]
    return check_claim(claim, {lemma: paper.claims[lemma] for lemma in claim.lemmas}, 60, False)


def test_specialising_is_worth_almost_four_times_the_candidate_equilibrium():
    values = result_of("lemma-1").values
    assert float(values["left"]) == pytest.approx(3.46089e-10, rel=1e-5, abs=0)
    assert float(values["right"]) == pytest.approx(8.95163e-11, rel=1e-5, abs=0)


def test_two_cells_of_table_2_differ():
    differing = [(cell.row, cell.column) for cell in result_of("table-2").cells if cell.verdict != "proved"]
    assert differing == [("xi = 1/4", "High"), ("xi = 1/4", "Average")]


def curves(id):
    traces = paper.figures[id].data(991)
    return traces[0].x, {trace.label: 100 * trace.y for trace in traces}


def test_figure_2_has_two_rising_curves_and_a_flat_line():
    p, y = curves("fig-2")
    for label, marks in (
        ("xi = 1/4", [1.65946, 3.79127, 11.54073]),
        ("xi = 1/2", [0.49802, 0.92699, 2.74266]),
    ):
        assert np.all(np.diff(y[label]) > 0)
        assert np.interp([0.001, 0.01, 0.1], p, y[label]) == pytest.approx(marks, abs=1e-5)
    assert y["xi = 1"] == pytest.approx(0.1)


def test_figure_3_has_falling_curves_in_the_order_of_risk():
    stacked = np.array(list(curves("fig-3")[1].values()))
    assert np.all(np.diff(stacked, axis=1) < 0)
    assert np.all(np.diff(stacked[:, :-1], axis=0) > 0)
    assert stacked[:, -1] == pytest.approx(0.1)


def test_figure_4_has_two_humps_and_a_falling_curve():
    p, y = curves("fig-4")
    for label, peak, marks in (
        ("xi = 1/4", 0.0295, [1.338, 2.671, 2.331]),
        ("xi = 1/2", 0.0238, [0.412, 0.642, 0.533]),
    ):
        assert p[y[label].argmax()] == pytest.approx(peak, abs=1.5e-4)
        assert [y[label][0], y[label].max(), y[label][-1]] == pytest.approx(marks, abs=5e-4)
    assert np.all(np.diff(y["xi = 1"]) < 0)
    assert y["xi = 1"][[0, -1]] == pytest.approx([0.0836, 0.0192], abs=5e-5)


def test_the_curves_of_figure_5_cross_once_each():
    xi, y = curves("fig-5")
    for safe, risky, crossing in (
        ("Low", "Very low", 0.437),
        ("Average", "Very low", 0.590),
        ("High", "Very low", 0.619),
        ("Average", "Low", 0.621),
        ("High", "Low", 0.637),
        ("High", "Average", 0.650),
    ):
        assert xi[np.flatnonzero(np.diff(y[safe] < y[risky]))] == pytest.approx([crossing], abs=1.5e-3)
