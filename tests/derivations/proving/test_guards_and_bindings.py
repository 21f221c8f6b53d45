"""False claims that come close to a rule of proof, tried with the search for counterexamples switched off."""

import pytest
from sympy import Derivative, Integral, Rational, exp, log

from derivations import And, Derivation, Gt, Or
from derivations.checking.decide import decide
from symbolic.core.binding import real_symbol, substitute
from symbolic.core.budget import budget
from symbolic.text import parse_problem


@pytest.fixture
def is_proved(unwarned):
    def run(claim, assume=(), seconds=0.5):
        with budget(seconds):
            return unwarned().prove(parse_problem(claim, {}, assume).problem.goal) is not None
        return False

    return run


def verdict(claim, assume=()):
    return decide(parse_problem(claim, {}, assume).problem, 3).verdict


@pytest.mark.parametrize(
    "switch",
    [
        "piecewise((1, x^3 + x > 0 and sqrt(x) > 1), 0)",
        "piecewise((0, x^3 + x <= 0 or log(x) < 0), 1)",
        "piecewise((1, sqrt(y)*x^3 + sqrt(y)*x > 0 and sqrt(x) > 1), 0)",
    ],
)
def test_a_condition_of_a_piece_keeps_its_guard(switch, is_proved):
    assert not is_proved(f"{switch} + x >= 0", ["y > 0"])
    assert verdict(f"{switch} + x >= 0", ["y > 0"]) == "refuted"
    assert verdict(f"{switch} + x >= x", ["y > 0"]) == "proved"


def test_one_instance_of_a_universal_guard_does_not_guard(unwarned):
    d = Derivation("Guards")
    x, y, t, b = d.symbols("x y t b")
    f = d.function("f", t)
    guarded = And(d.for_all(t, Gt(f, 0)), Gt(log(f(y)), 0))
    false = d.claim("false", Gt(f(y), 0), assuming=[Gt(f(x), 0), Or(guarded, Gt(b, 0))])
    true = d.claim("true", Gt(f(y), 0), assuming=[Gt(0, b), Or(Gt(b, 0), guarded)])
    assert unwarned().prove_quickly(false.assertion.goal) is None
    assert unwarned().prove_quickly(true.assertion.goal) is not None


def test_a_slope_does_not_confuse_an_end_with_an_inner_variable(is_proved):
    outer = "integral(1 + integral(exp(t*s^3), s, 0, 1), t, 0, s)"
    assert not is_proved(f"{outer} == s*(1 + integral(exp(s^4), s, 0, 1))", seconds=1.5)


@pytest.mark.parametrize("name", ["t", "x"])
def test_a_value_is_not_captured_inside_a_derivative(name, is_proved):
    slopes = (f"diff(integral(exp(-t^2*x)*{factor}, t, 0, 1), x)" for factor in ("a", name))
    assert not is_proved(" == ".join(slopes), [f"a == {name}"], seconds=1)


@pytest.mark.parametrize(
    "images", ["x t", "x x", "1 a", "y a", "a a", "a x", "t x", "2*x a", "x*a t*x"], ids=str
)
def test_substitution_follows_differentiation(images):
    x, y, t, a = symbols = list(map(real_symbol, "xyta"))
    named = {"1": 1, "2*x": 2 * x, "x*a": x * a, "t*x": t * x, **{str(s): s for s in symbols}}
    values = dict(zip((x, a), (named[word] for word in images.split()), strict=True))
    slope = Derivative(Integral(a * t * x**3, (t, 0, 1)), x)
    once = substitute(slope, values)
    assert (once.doit() - substitute(Rational(3, 2) * a * x**2, values)).expand() == 0
    again = {x: exp(y), a: x}
    assert (substitute(once, again).doit() - substitute(once.doit(), again)).expand() == 0
