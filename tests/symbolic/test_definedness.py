import random

import mpmath
import pytest
from sympy import Abs, I, Integral, Piecewise, Rational, asin, log, sqrt, symbols

from numeric.balls import ball, truth
from symbolic.core.applied import Root, Unspecified
from symbolic.core.domain import POSITIVE
from symbolic.core.goal import Goal
from symbolic.core.logic import AnyOf, Compare, ForAll, HasValue, implies
from symbolic.core.shapes import Limit, Monotone
from symbolic.core.sums import Each, Entry, Total
from symbolic.definedness import piece_condition, problem_of, requirements
from symbolic.printing import text
from symbolic.text import parse_expression, parse_formula, parse_problem

a, t, x, y = symbols("a t x y", real=True)


def stated(needs):
    """Each as "guard -> condition", with a ? if it is only known to be enough."""
    return [
        (f"{text(need.guard)} -> " if need.guard.args else "")
        + text(need.condition)
        + "?" * (not need.necessary)
        for need in needs
    ]


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("x/x == 1", ["x != 0"]),
        ("sqrt(x)^2 == x", ["x >= 0"]),
        ("0*log(x) + log(x) == x^(-1/2)", ["x > 0"]),
        ("Phi(Phi_inv(x)) == x", ["x > 0", "x < 1"]),
        ("tan(x) > Phi2(x, x, y)", ["cos(x) != 0", "y > -1", "y < 1"]),
        ("x^y > 0", ["x > 0 or (x == 0 and y >= 0) or (x < 0 and y is an integer)"]),
        ("log(1 + x^2)/exp(x) + sqrt(abs(x)) + 2^x > 1/Phi(x)", []),
        ("1/x^2 > sqrt(-1)", ["x^2 != 0", "-1 >= 0"]),
        ("x > 1 and log(x) > 0", ["x > 1 -> x > 0"]),
        ("log(x) > 0 and x > 1", ["x > 0"]),
        ("x < 1 or log(x) > 0", ["x >= 1 -> x > 0"]),
        ("not (x > 1 and log(x) > 0)", ["x > 1 -> x > 0"]),
        ("(x > 0 and log(x) > 0) or log(x) < 1", ["x <= 0 or log(x) <= 0 -> x > 0"]),
        ("x > 1 <=> log(x) > 0", ["x > 0"]),
        ("piecewise((1, x < 1), log(x)) > 0", ["x >= 1 -> x > 0"]),
        ("piecewise((1, x < 1), (2, x > 1)) > 0", ["x < 1 or x > 1"]),
        (
            "x > 0 and limit(log(x), x, 0) < 0",
            ["x > 0 -> x > 0 as x -> 0", "x > 0 -> limit(log(x), x, 0) exists"],
        ),
        ("diff(abs(x - 1) + x^2, x) > 0", ["x - 1 != 0"]),
        ("diff(x*abs(x), x) >= 0", ["x != 0?"]),
        ("diff(abs(y*x), x) >= 0", ["x*y != 0?"]),
        ("diff(x*abs(y), x) >= 0", []),
        ("diff(x^(3/2), x) >= 0", ["x >= 0"]),
        ("diff(x^(3/2), x, 2) >= 0", ["x >= 0", "x != 0"]),
        ("diff((x*y)^(3/2), x) >= 0", ["x*y >= 0", "x*y != 0?"]),
        ("diff(piecewise((x, x > 0), 1), x) >= 0", ["x != 0?"]),
    ],
)
def test_requirements_of_text(claim, expected):
    assert stated(parse_formula(claim).requirements) == expected


def test_a_requirement_quotes_the_text():
    assert parse_formula("1 + 2*x/(x - x) * y > 0").requirements[0].subexpression == "2*x/(x - x)"


def test_only_earlier_hypotheses_guard():
    assert stated(parse_problem("1/y > 0", [], ["log(x) > 0", "x > 2"]).problem.requirements) == [
        "x > 0",
        "log(x) > 0 and x > 2 -> y != 0",
    ]
    goal = Goal(Compare(1 / y, ">", 0), {}, (Compare(log(x), ">", 0), Compare(x, ">", 2)))
    assert stated(problem_of(goal).requirements) == ["x > 0", "log(x) > 0 and x > 2 -> y != 0"]


def test_limits_that_cancel_must_be_finite():
    needs = stated(parse_formula("limit(x, x, oo) - limit(x, x, oo) == 0").requirements)
    assert "limit(x, x, oo) < oo?" in needs
    assert "limit(x, x, oo) < oo?" in stated(parse_formula("limit(x, x, oo) in (0, oo)").requirements)
    assert stated(requirements(Compare(Limit(x, x, 1), "==", 1))) == ["limit(x, x, 1) exists"]


def test_an_integral_may_run_backwards_and_reuse_its_variable():
    assert stated(requirements(Integral(log(x), (x, 1, x))))[:2] == [
        "for all x_1: x_1 <= 1 or x_1 >= x or x_1 > 0?",
        "for all x_1: x_1 <= x or x_1 >= 1 or x_1 > 0?",
    ]
    assert stated(requirements(Integral(log(t), (t, 1, -1))))[0] == "for all t: t <= -1 or t >= 1 or t > 0?"


def test_requirements_of_expressions():
    f, root = Unspecified.declare("f", {x: POSITIVE}), Root.define("k", log(t) - a, t, 0, 9)
    assert stated(requirements(f(y - 1))) == ["y - 1 > 0"]
    assert stated(requirements(root)) == ["for all t: t <= 0 or t >= 9 or t > 0", "k(a) exists"]
    assert "k(a) exists" not in stated(requirements(HasValue(root)))
    assert stated(requirements(Monotone(1 / x, x, 0, 1, ">"))) == ["for all x: x <= 0 or x >= 1 or x != 0"]
    assert stated(requirements(ForAll(Compare(sqrt(x), ">", 0), x), Compare(x, ">=", 0))) == [
        "x >= 0 -> for all x: x >= 0"
    ]
    assert stated(requirements(Piecewise((log(x), x > 1), (0, True)))) == ["x > 1 -> x > 0"]


def test_nothing_is_assumed_of_what_has_no_rule():
    assert stated(requirements(asin(x) ** 2)) == ["asin(x) exists?"]
    assert stated(requirements(x * I)) == ["false?"]


def test_a_guard_on_one_entry_does_not_cover_the_others():
    w = Entry("w", real=True)
    for whole in (Compare(Total(log(w)), ">", 0), Each(Compare(log(w), ">", 0))):
        assert stated(requirements(AnyOf(Compare(w, "<=", 0), whole))) == ["w > 0 -> for each i: w > 0"]
        assert stated(requirements(whole, Compare(w, ">", 0))) == ["w > 0 -> for each i: w > 0"]


def test_the_sign_of_a_constant_is_never_settled_by_floats():
    # It is negative, and SymPy takes it for positive.
    constant = "sinh(log(2) + log(3) - log(6) - 1e-300)"
    value = parse_expression(constant).value
    for written in (f"abs({constant})", f"sqrt({constant}^2)", f"-sign({constant})", f"-min({constant}, 0)"):
        assert parse_expression(written).value not in (value, -1, 0)
    assert len(parse_expression(f"log({constant})").requirements) == 1
    assert parse_expression(f"piecewise((1, {constant} > 0), 2)").value.is_Piecewise


def test_a_piecewise_condition_may_compare_constants():
    value = parse_expression("1/piecewise((2, 3 < pi and pi < x), 4)").value
    assert [value.subs(x, at) for at in (4, 0)] == [Rational(1, 2), Rational(1, 4)]


def test_piecewise_inside_other_kinks():
    slope = parse_expression("diff(min(piecewise((3*x, x > 0), 5*x), x + 2), x)").value
    assert [slope.subs(x, at) for at in (-1, Rational(1, 2), 2)] == [5, 3, 1]
    power = parse_expression("0^piecewise((x, x > 0), 0)").value
    assert [power.subs(x, at) for at in (-1, 1)] == [1, 0]


def test_a_sorted_piecewise_condition_tells_nothing_of_the_domain():
    condition = (x**3 + x > 0) & (sqrt(x) > 1)
    safe = piece_condition(condition)
    for at, holds in ((-1, False), (Rational(1, 4), False), (4, True)):
        point = {x: Rational(at)}
        assert truth(safe, point) is holds
        assert all(truth(implies(need.guard, need.condition), point) for need in requirements(safe))


def test_a_constant_with_no_value_may_stand_inside_others():
    assert "exp(100) < 1" in stated(parse_expression("exp(min(Phi_inv(exp(100)), exp(100)))").requirements)


def test_nothing_goes_complex():
    assert parse_expression("diff(abs(log(x)), x)").value.subs(x, Rational(1, 2)) == -2
    assert isinstance(parse_expression("abs(exp(sqrt(x)))").value, Abs)
    assert not parse_expression("sqrt(-x^2) + log(-2) + (-8)^(1/3) + log(3 - pi)").value.has(I)


def _real_power(base, exponent):
    if (base < 0 and exponent != int(exponent)) or (base == 0 and exponent < 0):
        raise ArithmeticError
    return base**exponent


def _logarithm(value):
    if value <= 0:
        raise ArithmeticError
    return mpmath.log(value)


OPERATIONS = {
    "(@ + @)": lambda u, v: u + v,
    "(@ - @)": lambda u, v: u - v,
    "(@*@)": lambda u, v: u * v,
    "(@/@)": lambda u, v: u / v,
    "(@^2)": lambda u: u * u,
    "(@^(-3/2))": lambda u: _real_power(u, -1.5),
    "(@^y)": None,
    "sqrt(@)": lambda u: _real_power(u, 0.5),
    "log(@)": _logarithm,
    "atan(@)": mpmath.atan,
    "abs(@)": abs,
    "max(@, @)": max,
}


def _random_case(rng, depth, at):
    """Text, and its value by plain real arithmetic or None."""
    if depth == 0:
        leaf = rng.choice(["x", "x", "y", "2", "(-4)"])
        return leaf, mpmath.mpf(at.get(leaf, leaf.strip("()")))
    shape = rng.choice(list(OPERATIONS))
    operation = OPERATIONS[shape] or (lambda u: _real_power(u, at["y"]))
    parts = [_random_case(rng, rng.randrange(depth), at) for _ in range(shape.count("@"))]
    try:
        values = [value for _, value in parts]
        value = None if None in values else operation(*values)
    except ArithmeticError:
        value = None
    return shape.replace("@", "{}").format(*(written for written, _ in parts)), value


def test_requirements_hold_exactly_where_real_arithmetic_gives_a_value():
    rng, seen = random.Random(5), set()
    for _ in range(300):
        at = {name: rng.choice([-3, -0.5, 0, 0.25, 1, 2]) for name in "xy"}
        written, expected = _random_case(rng, 3, at)
        parsed, point = parse_expression(written), {x: Rational(at["x"]), y: Rational(at["y"])}
        defined = all(truth(need.condition, point) for need in parsed.requirements)
        assert defined == (expected is not None), (written, at)
        if defined:
            assert float(ball(parsed.value, point, 80)) == pytest.approx(float(expected), abs=1e-9), (
                written,
                at,
            )
        seen.add(defined)
    assert seen == {True, False}
