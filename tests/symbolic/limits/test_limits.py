"""Limits: each true value is proved, and its nearest false neighbour is not."""

import random

import mpmath
import pytest
from sympy import Integral, Piecewise, Rational, S, atan, cos, exp, lambdify, log, oo, sin, sqrt

from derivations.proving.strategy import Strategy
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import POSITIVE, UNIT, Domain
from symbolic.core.goal import Goal
from symbolic.core.logic import TRUE, Compare, Fails, ForAll, HasValue
from symbolic.core.shapes import Eventually, Limit
from symbolic.core.special import Phi
from symbolic.core.sums import Entry, Total
from symbolic.limits import limit_of, prove_limits
from symbolic.text import parse_expression, parse_formula, parse_problem

x, y, a = map(real_symbol, "xya")
POSITIVES = [f"{name} in (0, oo)" for name in ("K", "L", "S", "T", "s")] + ["w in (0, 1)"]
D1 = "(log(S/K) + (r + s^2/2)*T)/(s*sqrt(T))"
CALL = f"S*Phi({D1}) - K*exp(-r*T)*Phi({D1} - s*sqrt(T))"
CES = "(w*K^r + (1 - w)*L^r)^(1/r)"


def resists(*claim):
    """A false claim is given a short time only, since the prover would use all that it had."""
    with budget(0.4):
        return not proves(*claim)
    return True


def proves(claim, variables=POSITIVES, assumptions=()):
    used = [each for each in variables if each.split()[0] in claim]
    return Strategy().prove(parse_problem(claim, used, assumptions).problem.goal) is not None


def value(limit, *hypotheses, **domains):
    goal = Goal(TRUE, {real_symbol(name): domain for name, domain in domains.items()}, hypotheses)
    found = limit_of(limit, goal, Strategy())
    return found and found[0]


@pytest.mark.parametrize(
    ("limit", "right"),
    [
        # Cancellation, at several levels of the scale.
        ("(tan(x) - sin(x))/x^3, x, 0", "1/2"),
        ("((1 + 2*x)^(1/x) - exp(2))/x, x, 0", "-2*exp(2)"),
        ("x^2*log(1 + 3/x) - 3*x, x, oo", "-9/2"),
        ("exp(2*x)*(log(x + exp(-2*x)) - log(x))*x, x, oo", "1"),
        ("exp(exp(x + 3*exp(-x)))/exp(exp(x)), x, oo", "exp(3)"),
        ("(2^x + 7^x)^(2/x), x, oo", "49"),
        ("(log(x^2 + x) - log(x) - log(x + 1) + exp(-x))*exp(x), x, oo", "1"),
        ("x*(pi/2 - atan(2*x)), x, oo", "1/2"),
        ("(x - max(x, sqrt(x^2 + x)))*tanh(x), x, oo", "-1/2"),
        ("(x + sin(x))/(2*x + cos(x^2)), x, oo", "1/2"),
        ("(cos(x)/cos(y*x))^(1/x^2), x, 0", "exp((y^2 - 1)/2)"),
        # The normal tails, where SymPy's `limit` is wrong or gives up.
        ('Phi((sqrt(r) - 3)/sqrt(1 - r)), r, 1, "-"', "0"),
        ('Phi((log(1/3) + v^2/2)/v), v, 0, "+"', "0"),
        ("y^2*(1 - phi(y)/Phi(y)*(y + phi(y)/Phi(y))), y, -oo", "1"),
        ("Phi(x - 1)/Phi(x), x, -oo", "0"),
        ("log(Phi(x))/x^2, x, -oo", "-1/2"),
        ("y^3*(y + (1 + y^2)*Psi(y)), y, -oo", "-2"),
        ("x*exp(x^2)*(1 - erf(x)), x, oo", "1/sqrt(pi)"),
        ('p*Phi_inv(p), p, 0, "+"', "0"),
        ('Phi_inv(1 - p)^2/log(p), p, 0, "+"', "-2"),
        ("Phi_inv(1/n)^2 - 2*log(n) + log(log(n)), n, oo", "-log(4*pi)"),
        ('Phi2(x, y, r), r, 1, "-"', "Phi(min(x, y))"),
        ("Phi2(x, x, 1/2)/Phi(x), x, -oo", "0"),
        ("abs(sin(x))/x + max(cos(x), 1/x)/x, x, oo", "0"),
        ("Phi2(x, 1/x, w), x, oo", "1/2"),
        # Economics.
        (f"{CES}, r, 0", "K^w*L^(1 - w)"),
        (f"{CES}, r, -oo", "min(K, L)"),
        ("(K^(1 - g) - 1)/(1 - g), g, 1", "log(K)"),
        ("(1 - (1 + r)^(-n))/r, r, 0", "n"),
        ("(1 - (1 + s)^(-n))/s, n, oo", "1/s"),
        (f'{CALL}, s, 0, "+"', "max(S - K*exp(-r*T), 0)"),
        (f'{CALL}, T, 0, "+"', "max(S - K, 0)"),
        (f"{CALL}, s, oo", "S"),
        ("(T - (1 - exp(-k*T))/k)/k, k, 0", "T^2/2"),
    ],
)
def test_finite_limit(limit, right):
    assert proves(f"limit({limit}) == {right}")
    assert resists(f"limit({limit}) == {right} + 1/1000")


@pytest.mark.parametrize(
    ("limit", "right"),
    [
        ('1/sqrt(1 - r), r, 1, "-"', "oo"),
        ('Phi(Phi_inv(p) + 1)/p, p, 0, "+"', "oo"),
        ("log(x) - x^w, x, oo", "-oo"),
        ("x*(2 + sin(x)), x, oo", "oo"),
        ("exp(exp(x)/(1 + 1/x)) - exp(exp(x)), x, oo", "-oo"),
    ],
)
def test_infinite_limit(limit, right):
    assert proves(f"limit({limit}) == {right}")
    assert proves(f"limit({limit}) != 0")
    assert resists(f"limit({limit}) == -({right})")


def test_a_parameter_splits_the_answer():
    limit = Limit(Phi((a - 1) * x), x, oo)
    found = value(limit)
    assert isinstance(found, Piecewise)
    assert [found.subs(a, n) for n in (0, 1, 2)] == [0, S.Half, 1]
    assert value(limit, Compare(a, ">", 1)) == 1


def test_an_edge_of_the_domain_counts():
    assert proves("limit(x^b/x, x, oo) == 0", ["b in (0, 1)"])
    assert resists("limit(x^b/x, x, oo) == 0", ["b in (0, 1]"])


def test_infinite_pieces_are_given_only_on_request():
    limit = Limit(exp(a * x), x, oo)
    assert value(limit) is None
    assert limit_of(limit, Goal(TRUE), Strategy(), mixed=True)[0].subs(a, 1) is oo


@pytest.mark.parametrize(
    ("absent", "present"),
    [
        ("abs(x)/x, x, 0", 'abs(x)/x, x, 0, "-"'),
        ("1/x, x, 0", "1/x^2, x, 0"),
        ("sqrt(x), x, 0", 'sqrt(x), x, 0, "+"'),
        ("x*log(x), x, 0", "x*log(abs(x)), x, 0"),
        ("sin(1/x), x, 0", "x*sin(1/x), x, 0"),
        ("x*(1 + sin(x)), x, oo", "x*(2 + sin(x)), x, oo"),
        ("sin(2*x) + cos(x), x, oo", "(sin(2*x) + cos(x))/x, x, oo"),
        ("abs(sin(x)), x, oo", "abs(sin(1/x)), x, oo"),
        ("1/(x*sin(x)), x, oo", "sin(x)/x, x, oo"),
        ("cos(x + 1/x) + cos(x), x, oo", "cos(x + 1/x) - cos(x), x, oo"),
        ("exp(1/(x - a)), x, a", 'exp(1/(x - a)), x, a, "-"'),
    ],
)
def test_existence(absent, present):
    for text, exists in ((absent, False), (present, True)):
        claim = HasValue(parse_expression(f"limit({text})").value)
        assert (prove_limits(Goal(claim), Strategy()) is not None) == exists
        assert (prove_limits(Goal(Fails(claim)), Strategy()) is not None) != exists


@pytest.mark.parametrize(
    ("formula", "point", "side", "holds"),
    [
        ("x^(1/1000) > log(x)", oo, "+-", True),
        ("sin(x) < x", 0, "+", True),
        ("sin(x) < x", 0, "+-", False),
        ("x <= 0 or log(x) < -5", 0, "+-", True),
        ("sin(x) + 1 > 1/x", oo, "+-", False),
    ],
)
def test_eventually(formula, point, side, holds):
    claim = Eventually(parse_formula(formula).value, x, point, side)
    assert (prove_limits(Goal(claim), Strategy()) is not None) == holds
    assert (prove_limits(Goal(Fails(claim)), Strategy()) is not None) != holds


def test_an_unspecified_function_is_smooth_inside_its_domain_only():
    f = Unspecified.declare("f", {x: POSITIVE})
    assert value(Limit((f(a + x) - f(a)) / x, x, 0), a=POSITIVE) == f.diff(x)(a)
    assert value(Limit(x * f, x, 0, "+")) is None
    assert value(Limit(f / x, x, oo)) is None


def test_stated_limits_compose_on_the_stated_side():
    f = Unspecified.declare("f", {x: Domain()})
    stated = Compare(Limit(f, x, oo), "==", 3)
    assert value(Limit(y + f(1 / y) ** 2, y, 0, "+"), stated) == 9
    assert value(Limit(f(1 / y), y, 0), stated) is None
    assert value(Limit(f / x, x, oo), Compare(Limit(f.diff(x), x, oo), "==", 0)) == 0


def test_a_vanishing_divisor_needs_a_sign():
    f = Unspecified.declare("f", {x: POSITIVE})
    vanishes, positive = (
        Compare(Limit(f, x, oo), "==", 0),
        ForAll(Compare(x, "<=", 0) | Compare(f, ">", 0), x),
    )
    assert value(Limit(1 / f, x, oo), vanishes, positive) is oo
    with budget(0.4):
        assert value(Limit(1 / f, x, oo), vanishes) is None


def test_a_moving_end_needs_convergence():
    assert value(Limit(Integral(exp(y**4), (y, 0, x)) / x, x, 0)) == 1
    assert value(Limit(Integral(exp(y) / sqrt(y), (y, x, 2 * x)), x, 0, "+")) == 0
    assert value(Limit(Integral(exp(y) / y, (y, x, 2 * x)), x, 0, "+")) in (None, log(2))


def test_an_inverse_function_runs_to_the_ends_of_its_bracket():
    lambert = Root.define("W", y * exp(y) - x, y, 0, oo)
    assert value(Limit(lambert / log(x), x, oo)) == 1
    assert value(Limit(lambert / x, x, 0, "+")) == 1
    assert value(Limit(lambert, x, 0, "-")) is None


def test_a_sum_goes_term_by_term():
    share = Entry("share", real=True)
    goal = Goal(TRUE, {share: UNIT})
    assert limit_of(Limit(Total(share * Phi(share * x)), x, oo), goal, Strategy())[0] == Total(share)
    assert limit_of(Limit(Total(Phi(share * x)), x, oo), Goal(TRUE), Strategy()) is None


def test_a_limit_among_the_hypotheses_is_worked_out():
    assert proves("b < 0", [], ["limit(x^b, x, oo) == 0"])
    assert resists("b < -1", [], ["limit(x^b, x, oo) == 0"])


def random_function(rng, depth):
    if depth == 0:
        return rng.choice([x, x**2, x / 2, -x])
    inner, other = random_function(rng, depth - 1), random_function(rng, depth - 1)
    outer = [exp(inner) - 1, log(1 + inner), sin(inner), atan(inner), 1 - cos(inner), Phi(inner) - S.Half]
    return rng.choice([*outer, (1 + inner) ** Rational(1, 3) - 1, inner + other, inner / (1 + other)])


@pytest.mark.parametrize("seed", range(12))
def test_random_taylor_coefficients_agree_with_differentiation(seed):
    function = random_function(random.Random(seed), 3)
    with mpmath.workdps(40):
        expected = mpmath.diff(lambdify(x, function, [{"Phi": mpmath.ncdf}, "mpmath"]), 0, 2)
    found = value(Limit((function + function.subs(x, -x)) / x**2, x, 0))
    assert float(found) == pytest.approx(float(expected), abs=1e-12)
