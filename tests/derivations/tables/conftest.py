from contextlib import contextmanager

import pytest
from sympy import symbols

from derivations.quantities import Quantity
from symbolic.core.definition import Definition
from symbolic.core.domain import REAL, UNIT


@pytest.fixture
def margin():
    """PD*R - r"""
    PD, R, r = symbols("PD R r", real=True)
    return Quantity(Definition("margin", PD * R - r, {PD: UNIT, R: REAL, r: REAL}))


@pytest.fixture
def quiet():
    @contextmanager
    def progress(label, total):
        yield lambda steps: None

    return progress
