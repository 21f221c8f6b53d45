"""Checking many rows at once must let through only what checking each row would."""

import math

import numpy as np
import pytest
from sympy import Piecewise, S, exp, log, sqrt

from numeric.fast import RowError, numpy_function
from symbolic.core.binding import real_symbol
from symbolic.core.domain import Domain
from symbolic.core.logic import Compare
from symbolic.core.special import Phi, Phi_inv

x, y = map(real_symbol, "xy")
ROWS, LATE = 100_000, 70_001
UNIT = Domain(S.Zero, S.One, False, False)


def column(odd):
    values = np.linspace(0.1, 0.4, ROWS)
    values[LATE] = odd
    return values


def test_tame_rows_need_no_checks_of_their_own(define, certified):
    definition = define(y * (Phi(Phi_inv(x) + 1) - x), x=UNIT)
    f = numpy_function(definition)
    f._quick = None
    assert f(x=column(0.3), y=2)[LATE] == pytest.approx(certified(definition, x=0.3, y=2), rel=1e-14)


@pytest.mark.parametrize(
    ("expr", "conditions", "odd"),
    [
        (exp(x), [], 1),
        (exp(x), [], math.nan),
        (sqrt(S.Half - x), [], 0.6),
        (1 / (x - S.Half), [], 0.5),
        (exp(x), [Compare(x * x, "<", S.One / 4)], 0.5),
        (exp(x), [Compare(sqrt(S.Half - x) + 1, ">", S.Zero)], 0.6),
        (exp(x), [Compare(x, "!=", S.One / 4)], 0.25),
    ],
)
def test_one_bad_row_among_many_is_found(define, expr, conditions, odd):
    with pytest.raises(RowError) as caught:
        numpy_function(define(expr, *conditions, x=UNIT))(x=column(odd))
    assert caught.value.row == LATE


@pytest.mark.parametrize(
    ("expr", "odd"),
    [
        (log(x + 3) - log(3), 1e-13),
        (Phi(x) - Phi(x * x), 1 - 1e-12),
        (Piecewise((2, x + x**60 > S.Half), (1, True)), 0.5),
    ],
)
def test_one_inaccurate_row_among_many_is_repaired(define, certified, expr, odd):
    definition = define(expr, x=UNIT)
    found = numpy_function(definition)(x=column(odd))[LATE]
    assert found == pytest.approx(certified(definition, x=odd), rel=1e-11, abs=0)
