import math
import pickle

import numpy as np
import pytest
from sympy import Integer, Piecewise, Rational, exp, log, sqrt

import numeric.fast
from numeric.fast import RowError, compiled_function, numpy_function
from symbolic.core.applied import Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.definition import Condition, Definition
from symbolic.core.domain import POSITIVE, REAL, UNIT, Domain
from symbolic.core.logic import AnyOf, Compare
from symbolic.core.special import Phi_inv, phi
from symbolic.core.sums import Entry, Total
from symbolic.errors import DomainError, InputError

x, y, PD = map(real_symbol, ("x", "y", "PD"))
share, loss = Entry("share", real=True), Entry("loss", real=True)


def test_broadcasts_and_gives_a_float_for_scalars(build, define):
    f = build(define(x * exp(y)))
    assert type(f(x=2, y=0)) is float
    column, row = np.arange(70.0)[:, None], np.array([0.0, 1.0, -2.0])
    np.testing.assert_allclose(f(x=column, y=row), column * np.exp(row), rtol=1e-15)
    assert f(x=[], y=1).shape == (0,)
    assert f(x=[3], y=0).tolist() == [3]
    assert f(x=np.arange(200, dtype=np.int32)[::-2], y=0).tolist() == list(range(199, 0, -2))


def test_a_constant_derivative_has_the_shape_of_its_input(build):
    f = build(Definition("slope", (3 * x).diff(x), {x: REAL}))
    assert f(x=np.zeros((2, 3))).tolist() == [[3] * 3] * 2


def test_the_result_is_never_the_input_itself(build, define):
    given = np.array([1.0, 2.0])
    build(define(x))(x=given)[0] = 5
    assert given[0] == 1


def test_threads_and_blocks_change_nothing(define):
    pytest.importorskip("numba")
    values = np.random.default_rng(0).random(100_003)
    one, several = (compiled_function(define(Phi_inv(x) * log(x)), threads=n) for n in (1, 3))
    assert np.array_equal(one(x=values), several(x=values))
    assert [one(x=value) for value in values[-40:]] == one(x=values)[-40:].tolist()


@pytest.mark.parametrize("name", ["lambda", "self", "np", "a b", "__import__('os').abort()"])
def test_any_name_is_only_a_name(build, define, name):
    assert build(define(real_symbol(name) + 1))(**{name: 2}) == 3


def test_pandas_columns(define):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"x": pandas.array([1, None, 3], dtype="Int64"), "y": [2.0, 2.0, 2.0]})
    f = numpy_function(define(x * y), on_error="nan")
    np.testing.assert_array_equal(f(**frame), [2, math.nan, 6])
    with pytest.raises(InputError, match="different indexes"):
        f(x=frame.x, y=frame.y[::-1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": 1, "pd": 1}, "Did you mean 'PD'"),
        ({"x": 1}, "needs a value for PD"),
        ({"x": [1, 2], "PD": [1, 2, 3]}, r"PD has shape \(3,\), x has shape \(2,\)"),
        ({"x": ["1", "abc"], "PD": 1}, "x must hold real numbers, but in row 1 it is 'abc'"),
        ({"x": 1j, "PD": 1}, "x must hold real numbers"),
        ({"x": [[1], [1, 2]], "PD": 1}, "rows of x differ"),
        ({"x": np.datetime64("2020-01-01"), "PD": 1}, "x must hold real numbers"),
    ],
)
def test_bad_arguments(define, arguments, message):
    with pytest.raises(InputError, match=message):
        numpy_function(define(x * PD))(**arguments)


def test_bad_requests(define, monkeypatch):
    with pytest.raises(InputError, match=r"f\(x=...\)"):
        numpy_function(define(x))(1)
    with pytest.raises(InputError, match="on_error"):
        numpy_function(define(x), on_error="clip")
    with pytest.raises(InputError, match="until g is given a formula"):
        numpy_function(define(Unspecified.declare("g", {x: REAL})))
    with pytest.raises(InputError, match="outside a sum"):
        numpy_function(define(share + Total(share)))
    monkeypatch.setattr(numeric.fast, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install numba"):
        compiled_function(define(x))


@pytest.mark.parametrize("bad", [0, 1, -0.5, math.nan, math.inf])
def test_the_first_row_outside_the_domain_is_named(define, bad):
    values = np.full(70_000, 0.5)
    values[[40_000, 69_000]] = bad
    with pytest.raises(RowError, match="Row 40000 .*PD") as caught:
        numpy_function(define(x + PD, PD=UNIT))(x=1, PD=values)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.row, copy.argument, str(copy)) == (40_000, "PD", str(caught.value))


def test_bad_rows_become_nan_on_request(build, define, floats_only):
    f = build(define(log(x - y) + PD, Compare(x * y, "<", 100), PD=UNIT), on_error="nan")
    found = f(x=[2, 2, 1, 1, 200], y=[1, 1, 2, 1, 1], PD=[0.5, 2, 0.5, 0.5, 0.5])
    np.testing.assert_array_equal(found, [0.5] + [math.nan] * 4)


def test_a_closed_end_admits_the_float_that_stands_for_it(define):
    domain = Domain(Rational(3, 10000), Rational(1, 10), True, True)
    assert numpy_function(define(2 * x, x=domain))(x=[0.0003, 0.1]).tolist() == [0.0006, 0.2]
    with pytest.raises(RowError):
        numpy_function(define(x, x=domain))(x=np.nextafter(0.1, 1))


def test_a_failed_condition_is_worded_with_its_diagnosis(build):
    condition = Condition(Compare(x, ">", y**2), ((Compare(x, "<", 0), "It is negative."),))
    with pytest.raises(RowError, match=r"Row \(1, 0\) .*needs x > y.*It is negative") as caught:
        build(Definition("f", x, {x: REAL, y: REAL}, (condition,)))(x=[[5], [-1]], y=[1, 2])
    assert caught.value.row == 2


def test_conditions_at_the_edge_of_rounding(define):
    strict = numpy_function(define(x, Compare(1 + x, ">", exp(y))), on_error="nan")
    np.testing.assert_array_equal(strict(x=1e-20, y=[0.9e-20, 1.1e-20]), [1e-20, math.nan])
    whole = numpy_function(define(Total(share**2), Compare(Total(share), "==", 1)), on_error="nan")
    np.testing.assert_allclose(whole(share=[[0.1, 0.2, 0.7], [0.1, 0.2, 0.7000001]]), [0.54, math.nan])
    guarded = numpy_function(define(x, AnyOf(Compare(x, "<=", 0), Compare(log(x), ">", 0))), on_error="nan")
    np.testing.assert_array_equal(guarded(x=[-1, 0.5, 2]), [-1, math.nan, 2])


@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (1 / x, 0),
        (exp(-1 / x**2), 0),
        (sqrt(x), -1),
        (exp(x) * phi(sqrt(x)), -1),
        (Phi_inv(x), 1),
        (Piecewise((1, x > 0)), 0),
        (x**x, -0.5),
    ],
)
def test_a_point_with_no_value_is_reported(build, define, expr, point):
    with pytest.raises(DomainError, match="Row 1 .*no value"):
        build(define(expr))(x=[0.5, point])


def test_overflow_is_not_an_error(define):
    assert numpy_function(define(exp(x)))(x=[1000, -1000]).tolist() == [math.inf, 0]


def test_lists_run_along_the_last_axis(build, define, floats_only):
    f = build(define(Total(share * (loss - Total(share * loss)) ** 2) + Total(x), share=POSITIVE))
    shares, losses = np.array([0.2, 0.3, 0.5]), np.random.default_rng(0).random((40, 3))
    variance = ((losses - (losses @ shares)[:, None]) ** 2) @ shares
    np.testing.assert_allclose(
        f(share=shares, loss=losses, x=[[0], [1]]), [variance, variance + 3], rtol=1e-13
    )
    assert f(share=1, loss=4, x=2) == 2
    with pytest.raises(InputError, match="loss has 2, share has 3"):
        f(share=shares, loss=[1, 2], x=0)
    with pytest.raises(RowError, match="Row 1 .*entry 2 of share"):
        f(share=[[1, 1], [1, -1]], loss=[1, 2], x=0)


def test_functions_can_be_sent_to_other_processes(build, define):
    assert pickle.loads(pickle.dumps(build(define(x + Integer(1)))))(x=1) == 2
