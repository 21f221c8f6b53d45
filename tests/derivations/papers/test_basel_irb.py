"""The IRB risk weights, against the formula written again in floats."""

from math import exp, log, sqrt
from statistics import NormalDist

import numpy as np
import pytest

from derivations import DomainError, load

paper = load("basel_irb")
N = NormalDist()


def risk_weight(PD, LGD, R, M=1):
    b = (0.11852 - 0.05478 * log(PD)) ** 2
    stressed = N.cdf((N.inv_cdf(PD) + sqrt(R) * N.inv_cdf(0.999)) / sqrt(1 - R))
    return 12.5 * LGD * (stressed - PD) * (1 + (M - 2.5) * b) / (1 - 1.5 * b)


def blend(PD, pace, low, high):
    weight = (1 - exp(-pace * PD)) / (1 - exp(-pace))
    return low * weight + high * (1 - weight)


@pytest.mark.parametrize("PD", [0.00002, 0.007, 0.6])
def test_each_class_with_no_floor(PD):
    corporate = blend(PD, 50, 0.12, 0.24)
    for name, R, extra in [
        ("corporate", corporate, {"M": 4}),
        ("sme", corporate - 0.04 * 30 / 45, {"M": 0.75, "S": 20}),
        ("mortgage", 0.15, {}),
        ("revolving", 0.04, {}),
        ("other_retail", blend(PD, 35, 0.03, 0.16), {}),
    ]:
        found = paper[f"{name}_risk_weight"].evaluate(PD=PD, LGD=0.3, **extra)
        assert float(found) == pytest.approx(risk_weight(PD, 0.3, R, extra.get("M", 1)), rel=1e-9)


@pytest.mark.parametrize(
    ("name", "value"), [("PD", "2.9e-6"), ("PD", 1), ("LGD", "1.1"), ("M", 0), ("M", 7), ("S", 2), ("S", 51)]
)
def test_input_outside_the_domain_is_refused_by_name(name, value):
    with pytest.raises(DomainError, match=name):
        paper["sme_risk_weight"].evaluate(**{"PD": "0.01", "LGD": "0.45", "M": 2, "S": 10, name: value})


def test_figure_landmarks():
    peaks = {curve.label: curve.x[np.argmax(curve.y)] for curve in paper.figures["risk-weights"].data()}
    expected = {
        "corporate": 0.296,
        "sme": 0.332,
        "mortgage": 0.288,
        "revolving": 0.390,
        "other retail": 0.405,
    }
    assert peaks == pytest.approx(expected, abs=0.005)
    (near_pole,) = paper.figures["pole"].data()
    assert near_pole.x[np.argmin(near_pole.y)] == pytest.approx(8.7e-6, rel=0.03)
