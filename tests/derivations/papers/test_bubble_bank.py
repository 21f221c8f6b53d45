import mpmath
import numpy as np
import pytest

from derivations import DomainError, load

MARKET = {"r": "0.15", "R": "0.05", "PD": "0.06", "rho": "0.2"}


def quantity(name):
    return load("bubble_bank")[name]


def curves(id, points):
    return {trace.label: trace for trace in load("bubble_bank").figures[id].data(points)}


def test_k_star_maximises_expected_capital_by_quadrature():
    r, R, d, PD, rho = 0.15, 0.05, 0.5, 0.06, 0.2
    c = mpmath.sqrt(2) * mpmath.erfinv(2 * PD - 1)

    def expected_capital(k):
        def closing(z, haircut):
            loss = mpmath.ncdf((c + rho**0.5 * z) / (1 - rho) ** 0.5)
            return ((1 + r) * (1 - loss) * (1 - haircut) - (1 + R) * (1 - k)) / k * mpmath.npdf(z)

        edge = mpmath.findroot(lambda z: closing(z, 0) / mpmath.npdf(z), 2)
        return mpmath.quad(lambda z: closing(z, 0), [-9, edge]) + mpmath.quad(
            lambda z: closing(z, d), [edge, 9]
        )

    best = float(quantity("k_star").evaluate(d=d, **MARKET))
    assert expected_capital(best) > max(expected_capital(best - 1e-5), expected_capital(best + 1e-5))


@pytest.mark.parametrize(("change", "zone"), [({"r": "0.1"}, "autarchy"), ({"d": "0.141"}, "bubble")])
def test_k_star_names_the_zone_it_is_asked_in(change, zone):
    point = {**MARKET, "d": "0.5", **change}
    assert quantity("zone").evaluate(**point) == zone
    with pytest.raises(DomainError, match=zone):
        quantity("k_star").evaluate(**point)


@pytest.mark.parametrize(
    ("figure", "label", "peak", "place"),
    [
        ("fig-1a", "PD = 0.06", 0.3049, 0.644),
        ("fig-1a", "PD = 0.08", 0.8343, 0.891),
        ("fig-1b", "d = 0.75", 0.6489, 0.827),
    ],
)
def test_the_arcs_of_figure_1(figure, label, peak, place):
    arc = curves(figure, 1001)[label]
    assert (np.nanmax(arc.y), arc.x[np.nanargmax(arc.y)]) == pytest.approx((peak, place), abs=6e-4)


def test_figure_2():
    branch, border = curves("fig-2", 1001).values()
    assert np.nanmin(branch.y) == pytest.approx(0.011826, abs=1e-6)
    assert branch.x[~np.isnan(branch.y)][[0, -1]] == pytest.approx([0.003, 0.952])
    assert (branch.y[600], border.y[600]) == pytest.approx((0.037751, 0.227168), abs=1e-6)


@pytest.mark.parametrize(
    ("figure", "label", "rate"),
    [
        ("fig-3", "d_S", 0.212016),
        ("fig-4", "d_S", 0.230260),
        ("fig-4", "d_B", 0.150863),
        ("fig-5", "p = 0.02", 0.200651),
        ("fig-5", "p = 0.05", 0.225999),
    ],
)
def test_where_the_curves_of_the_zone_maps_reach_a_full_haircut(figure, label, rate):
    curve = curves(figure, 101)[label]
    drawn = ~np.isnan(curve.y)
    assert np.interp(1, curve.y[drawn], curve.x[drawn]) == pytest.approx(rate, abs=2e-5)


def test_the_zones_of_figure_3():
    zones = curves("fig-3", 16)[""]
    assert list(zones.z[8, [3, 4, 8, 9]]) == ["autarchy", "self-constrained", "self-constrained", "bubble"]
