import math
import pickle

import pytest
from sympy import Integral, Rational, oo, sqrt

from symbolic.core.applied import Root, Unspecified, realise
from symbolic.core.binding import real_symbol, substitute
from symbolic.core.budget import budget, time_left
from symbolic.core.convert import as_expression
from symbolic.core.domain import REAL
from symbolic.core.logic import Compare, ForAll
from symbolic.core.shapes import Limit
from symbolic.core.sums import Entry, Total, with_lists
from symbolic.errors import InputError

x, a, t = map(real_symbol, "xat")
f = Unspecified.declare("f", {t: REAL})


def test_substitution_does_not_capture():
    assert substitute(Integral(a * x, (x, 0, 1)), {a: x}).doit() == x / 2
    assert substitute(Limit(a + x, x, 0), {a: x}).free_symbols == {x}
    assert ForAll(Compare(x, ">", a), x).at({a: x, x: 5}).free_symbols == {x}


def test_a_formula_for_a_function_is_not_captured_either():
    assert realise(Integral(f(x), (x, 0, 1)), {"f": x * t}).doit() == x / 2
    root = Root.define("u", f(x) - a, x, -oo, oo)(2)
    assert realise(root, {"f": a * t}).residual(x) == a * x - 2


def test_a_root_moves_as_its_closed_form_does():
    root = Root.define("u", x**2 - a, x, 0, oo)
    assert root.diff(a, 2).subs(root, sqrt(a)) == sqrt(a).diff(a, 2)
    assert pickle.loads(pickle.dumps(root)) == root


def test_sums_are_written_out():
    p = Entry("p", real=True)
    assert with_lists(Total(p * Total(p * x)), {p: (Rational(1), Rational(2))}) == 9 * x


def test_floats_are_the_decimals_typed_or_are_refused():
    assert as_expression(0.1 * x + 1e-30) == x / 10 + Rational(1, 10**30)
    for rounded in (x / 3.0, 0.9999999999999999, 0.1 * x + 0.2 * x):
        with pytest.raises(InputError, match="exact"):
            as_expression(rounded)


def test_text_is_never_given_to_sympy():
    with pytest.raises(InputError):
        as_expression("1 + 1")


def test_a_spent_inner_budget_lets_the_outer_block_go_on():
    reached = []
    with budget(60):
        with budget(0.01):
            while True:
                pass
        reached.append("after")
    assert reached == ["after"]


def test_budgets_that_run_out_together_leave_no_deadline_behind():
    for _ in range(30):
        with budget(0.002):
            while True:
                with budget(1), budget(1):
                    pass
        assert time_left() == math.inf
