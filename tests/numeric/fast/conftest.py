import pytest
from sympy import Rational

from numeric.balls import certified_value
from numeric.fast import compiled_function, evaluator, numpy_function
from symbolic.core.definition import Condition, Definition
from symbolic.core.domain import REAL
from symbolic.core.sums import Entry


@pytest.fixture
def define():
    def definition(expr, *conditions, **domains):
        symbols = expr.free_symbols.union(*(condition.free_symbols for condition in conditions))
        arguments = {symbol: domains.get(symbol.name, REAL) for symbol in sorted(symbols, key=str)}
        return Definition("f", expr, arguments, tuple(map(Condition, conditions)))

    return definition


@pytest.fixture(params=["numpy", "compile"])
def build(request):
    if request.param == "numpy":
        return numpy_function
    pytest.importorskip("numba")
    return compiled_function


@pytest.fixture
def floats_only(monkeypatch):
    """Without this, ball arithmetic would quietly repair whatever floating point got wrong."""

    def refuse(definition, point, digits):
        raise AssertionError(f"{point} was sent to ball arithmetic")

    monkeypatch.setattr(evaluator, "certified_value", refuse)


@pytest.fixture
def certified():
    def value(definition, **floats):
        point = {
            s: tuple(map(Rational, floats[s.name])) if isinstance(s, Entry) else Rational(floats[s.name])
            for s in definition.domains
        }
        return float(certified_value(definition, point, 17))

    return value
