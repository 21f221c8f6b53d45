"""The fitted functions, in units of the last place, against Arb."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from flint import arb, ctx

from numeric.fast.backends import coefficients
from numeric.fast.backends.arrays import array_kernel
from numeric.fast.graph.nodes import apply, argument

pytest.importorskip("numba")
from numeric.fast.backends.compiled import compiled_kernel  # noqa: E402

generator = np.random.default_rng(0)


def spread(low, high):
    return 10 ** generator.uniform(low, high, 500)


def both_signs(low, high):
    return np.concatenate([spread(low, high), -spread(low, high)])


def normal(x):
    return (-x / arb(2).sqrt()).erfc() / 2


PROBABILITIES = [
    spread(-323, 0),
    spread(-14, 0),
    1 - spread(-15, 0),
    generator.random(500),
    0.5 + both_signs(-15, -1),
]
# The exact function, where it is tried, and the largest error allowed.
CASES = {
    "exp": (arb.exp, [both_signs(-20, 1), generator.uniform(-745, 709.7, 2000)], 1),
    "expm1": (arb.expm1, [both_signs(-300, 0), both_signs(-1, 2.85)], 2.5),
    "log": (arb.log, [spread(-323, 308), spread(-1, 1), 1 + both_signs(-15, -1), [1.7e308]], 1.5),
    "log1p": (arb.log1p, [both_signs(-300, 0), both_signs(-3, 0), spread(0, 300)], 2),
    "Phi": (normal, [both_signs(-10, 1), generator.uniform(-38.4, 8, 2000)], 8),
    "scaled_Phi": (lambda x: normal(x) * (x.min(0) ** 2 / 2).exp(), [both_signs(-3, 2), -spread(2, 30)], 8),
    "Phi_inv": (lambda p: -arb(2).sqrt() * (2 * p).erfcinv(), PROBABILITIES, 8),
    "erf": (arb.erf, [both_signs(-300, 0), both_signs(-1, 1)], 2.5),
    "sinh": (arb.sinh, [both_signs(-20, 2.8)], 3),
    "cosh": (arb.cosh, [both_signs(-20, 2.8)], 3),
    "tanh": (arb.tanh, [both_signs(-20, 2.8)], 3),
}


def run(backend, op, values):
    x = argument()
    with np.errstate(all="ignore"):
        return backend([x], [apply(op, x)])(np.asarray(values, dtype=float))[0]


def worst_error(backend, op):
    exact, ranges, _ = CASES[op]
    values = np.concatenate(ranges)
    with ctx.workprec(300):
        pairs = zip(run(backend, op, values).tolist(), (exact(arb(x)) for x in values.tolist()), strict=True)
        return np.max([float(abs(found - true) / math.ulp(float(true))) for found, true in pairs])


@pytest.mark.parametrize(
    ("backend", "op"),
    [*((compiled_kernel, op) for op in CASES), (array_kernel, "Phi_inv"), (array_kernel, "scaled_Phi")],
)
def test_error_in_ulps(backend, op):
    assert worst_error(backend, op) <= CASES[op][2]


def test_tabulated_phi_is_within_its_error_estimate():
    values = np.concatenate([generator.uniform(-17, 10, 2000), both_signs(-10, 0.5)])
    with ctx.workprec(100):
        for x, found in zip(values.tolist(), run(array_kernel, "Phi", values).tolist(), strict=True):
            assert abs(found / normal(arb(x)) - 1) < (4 + 3 * min(x, 0) ** 2) * 2.0**-53, x


@pytest.mark.parametrize("op", ["exp", "expm1", "log", "log1p", "Phi", "Phi_inv", "erf", "tanh"])
def test_special_values_agree_with_numpy_and_scipy(op):
    values = [0, 1, -1, 2, 1e300, -1e300, 5e-324, math.inf, -math.inf, math.nan]
    np.testing.assert_allclose(run(compiled_kernel, op, values), run(array_kernel, op, values), rtol=1e-14)


def test_the_coefficients_are_those_that_the_script_fits():
    script = runpy.run_path(str(Path(__file__).parents[3] / "tools" / "fit_coefficients.py"))
    assert script["source"]() == Path(coefficients.__file__).read_text()
