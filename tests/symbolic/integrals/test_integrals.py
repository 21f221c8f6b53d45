"""Integrals: each true claim is proved, and its nearest false neighbour is not."""

import random

import mpmath
import pytest
from sympy import Derivative, Integral, Max, Rational, exp, lambdify, oo

from derivations.proving.strategy import Strategy
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import POSITIVE, UNIT, Domain, between
from symbolic.core.goal import Goal
from symbolic.core.logic import TRUE, Compare, Fails, ForAll, HasValue, implies
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, phi
from symbolic.integrals import closed_form, prove_integrals, worked_out
from symbolic.text import parse_expression, parse_problem

x, z, m = map(real_symbol, "xzm")
DOMAINS = {**dict.fromkeys("KSsba", "(0, oo)"), **dict.fromkeys("pr", "(0, 1)")}
VASICEK = "Phi(({} - sqrt(r)*z)/sqrt(1 - r))"


def resists(*claim):
    """A false claim is given a short time only, since the prover would use all that it had."""
    with budget(0.4):
        return not proves(*claim)
    return True


def proves(claim):
    names = {symbol.name for symbol in parse_problem(claim, {}, []).problem.goal.symbols}
    domains = {name: domain for name, domain in DOMAINS.items() if name in names}
    return Strategy().prove(parse_problem(claim, domains, []).problem.goal) is not None


def holds(claim, *hypotheses, **domains):
    goal = Goal(claim, {real_symbol(name): domain for name, domain in domains.items()}, hypotheses)
    return prove_integrals(goal, Strategy()) is not None


@pytest.mark.parametrize(
    ("integral", "right"),
    [
        ("z^2*exp(c*z)*phi(z), z, -oo, oo", "(1 + c^2)*exp(c^2/2)"),
        ("Phi(z + 1)*phi(z), z, -oo, oo", "Phi(1/sqrt(2))"),
        ("phi((x - 50)/2)/2, x, 0, oo", "Phi(25)"),
        (
            "max(S*exp(s*z - s^2/2) - K, 0)*phi(z), z, -oo, oo",
            "S*Phi(log(S/K)/s + s/2) - K*Phi(log(S/K)/s - s/2)",
        ),
        (f"{VASICEK.format('c')}*{VASICEK.format('d')}*phi(z), z, -oo, oo", "Phi2(c, d, r)"),
        (f"{VASICEK.format('c')}*phi(z), z, -oo, h", "Phi2(h, c, sqrt(r))"),
        ("Phi((Phi_inv(p) + sqrt(r)*Phi_inv(q))/sqrt(1 - r)), q, 0, 1", "p"),
        ("phi((log(x) - c)/s)/s, x, 0, oo", "exp(c + s^2/2)"),
        ("phi(z)*log(phi(z)), z, -oo, oo", "-(1 + log(2*pi))/2"),
        ("Phi(x), x, -oo, c", "c*Phi(c) + phi(c)"),
        ("t^2*exp(-s*t), t, 0, oo", "2/s^3"),
        ("sqrt(t)*exp(-t), t, 0, oo", "sqrt(pi)/2"),
        ("t^a*exp(-2*t), t, 0, oo", "a/2^(a + 1)*integral(t^(a - 1)*exp(-t), t, 0, oo)"),
        ("abs(x - p), x, 0, 1", "p^2 - p + 1/2"),
        ("log(abs(x)), x, -1, 1", "-2"),
        ("1/(x - 3), x, 1, 0", "log(3/2)"),
        ("exp(-x)*sin(x), x, 0, oo", "1/2"),
        ("p^t, t, 0, oo", "-1/log(p)"),
        ("integral(x*y, y, 0, x), x, 0, 1", "1/8"),
    ],
)
def test_closed_form(integral, right):
    assert proves(f"integral({integral}) == {right}")
    assert resists(f"integral({integral}) == {right} + 1/1000")


@pytest.mark.parametrize(
    "integral",
    [
        "1/x^2, x, -1, 1",
        "1/x, x, -1, 1",
        "x, x, -oo, oo",
        "exp(c*z^2)*phi(z), z, -oo, oo",
        "max(log(x), 0), x, -1, 1",
    ],
)
def test_no_closed_form_where_it_may_have_no_value(integral):
    assert closed_form(parse_expression(f"integral({integral})").value, Goal(TRUE), Strategy()) is None


def test_a_vanishing_rate_is_its_own_case():
    found, _ = closed_form(Integral(exp(m * x), (x, 0, 2)), Goal(TRUE), Strategy())
    assert (found.subs(m, 0), found.subs(m, 1)) == (2, exp(2) - 1)


@pytest.mark.parametrize(
    ("convergent", "divergent"),
    [
        ("exp(x)/x^(99/100), x, 0, 1", "exp(x)/x, x, 0, 1"),
        ("1/(x*log(x)^2 + 1), x, 2, oo", "1/(x*log(x) + 1), x, 2, oo"),
        ("sin(x)/(1 + x^2), x, 0, oo", "(2 + sin(x))/(1 + x), x, 0, oo"),
        ("exp(x)/(x - 2), x, -1, 1", "exp(x)/(2*x - 1), x, -1, 1"),
        ("Phi_inv(x)^4, x, 0, 1", "1/phi(Phi_inv(x)), x, 0, 1"),
    ],
)
def test_convergence(convergent, divergent):
    for text, converges in ((convergent, True), (divergent, False)):
        claim = HasValue(parse_expression(f"integral({text})").value)
        assert (holds(claim), holds(Fails(claim))) == (converges, not converges)


def bump(low, high):
    return f"integral(exp(-x^4), x, {low}, {high})"


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (f"{bump(0, 'a')} > 0", f"{bump(0, 'c')} >= 0"),
        (f"{bump(0, 'c^2')} >= 0", f"{bump(0, 'c^2')} > 0"),
        (f"{bump(0, 'a')} < a", f"{bump(0, 'a')} > a/2"),
        (f"{bump(0, 'a')}*{bump('a', 'oo')} > 0", f"{bump(0, 'a')}*{bump('a', 1)} > 0"),
        (f"{bump('-a', 'a')} == 2*{bump(0, 'a')}", f"{bump('-a', 'a')} == 2*{bump(0, 'b')}"),
        (
            f"{bump(0, 'c')} + {bump('c', 'd')} == {bump(0, 'd')}",
            f"{bump(0, 'c')} + {bump('d', 'c')} == {bump(0, 'd')}",
        ),
        (
            f"{bump(0, 'a')} == a*integral(exp(-a^4*y^4), y, 0, 1)",
            f"{bump(0, 'a')} == integral(exp(-a^4*y^4), y, 0, 1)",
        ),
        (f"diff({bump(0, 'c^2')}, c) == 2*c*exp(-c^8)", f"diff({bump(0, 'c^2')}, c) == exp(-c^8)"),
        ("diff(integral(exp(-a*x^4), x, 0, oo), a) < 0", "diff(integral(exp(-a*x^4), x, 0, oo), a) >= 0"),
    ],
)
def test_without_a_closed_form(true, false):
    assert proves(true)
    assert resists(false)


def test_leibniz_is_refused_where_nothing_dominates():
    # The integral is |m|, although the slope of the integrand at m = 0 is zero throughout.
    slope = Derivative(Integral(m**3 * x**-3 * exp(-(m**2) / x**2) / (1 + x), (x, 0, 1)), m)
    assert not holds(Compare(slope, "==", 0), Compare(m, "==", 0))
    kink = Derivative(Integral(m**2 * exp(-abs(m) * x), (x, 0, oo)), m)
    assert not holds(HasValue(kink), m=Domain(Rational(0), oo, True))
    assert holds(Compare(kink, "==", 1), m=POSITIVE)


def test_leibniz_with_an_implicit_end():
    end = Root.define("end", z + exp(z) - m, z, -oo, oo)
    slope = Derivative(Integral((m - z - exp(z)) * phi(z), (z, -oo, end)), m)
    assert holds(Compare(slope, "==", Phi(end)))
    assert not holds(Compare(slope, "==", Phi(end) + phi(end)))


class TestUnspecifiedDensity:
    f = Unspecified.declare("f", {z: UNIT})
    positive = ForAll(implies(between(z, 0, 1), Compare(f, ">", 0)), z)
    mass, mean = Compare(Integral(f, (z, 0, 1)), "==", 1), Compare(Integral(z * f, (z, 0, 1)), "==", m)
    tail = Integral((1 - z) * f, (z, x, 1))

    def test_convergence_needs_the_hypotheses(self):
        assert holds(HasValue(self.tail), self.positive, self.mass, x=UNIT)
        assert not holds(HasValue(self.tail), self.positive, x=UNIT)
        assert not holds(HasValue(Integral(self.f / z, (z, 0, 1))), self.positive, self.mass)

    def test_values_and_bounds(self):
        known = self.positive, self.mass, self.mean
        assert holds(Compare(self.tail + Integral((1 - z) * self.f, (z, 0, x)), "==", 1 - m), *known, x=UNIT)
        assert holds(Compare(self.tail, "<", 1 - x), *known, x=UNIT)
        assert holds(Compare(self.tail, "<", 1 - m), *known, x=UNIT)
        with budget(0.6):
            assert not holds(Compare(self.tail, "<", x), *known, x=UNIT)

    def test_slope_and_limit(self):
        known = self.positive, self.mass
        assert holds(Compare(Derivative(self.tail, x), "==", (x - 1) * self.f(x)), *known, x=UNIT)
        assert Strategy().prove(Goal(Compare(Limit(self.tail, x, 1, "-"), "==", 0), {}, known))


def test_an_antiderivative_from_a_hypothesis_holds_only_under_its_guard():
    f, g = (Unspecified.declare(name, {z: Domain()}) for name in "fg")
    slope = ForAll(implies(Compare(z, ">", 0), Compare(g.diff(z), "==", z * f)), z)
    for low, expected in ((1, g(2) - g(1)), (-1, None)):
        found = closed_form(Integral(z * f, (z, low, 2)), Goal(TRUE, {}, (slope,)), Strategy())
        assert (found and found[0]) == expected


def test_by_parts_for_an_unspecified_function():
    f = Unspecified.declare("f", {z: Domain()})
    left = Integral(z * f.diff(z), (z, 0, x))
    assert holds(Compare(left, "==", x * f(x) - Integral(f, (z, 0, x))))
    assert not holds(Compare(left, "==", x * f(x) + Integral(f, (z, 0, x))))
    assert holds(Compare(Integral(f.diff(z)(2 * z), (z, 0, x)), "==", (f(2 * x) - f(0)) / 2))


def test_worked_out_reaches_inside_a_limit():
    annuity = Limit(Integral(exp(-m * z), (z, 0, x)), x, oo)
    assert worked_out(annuity, Goal(TRUE, {m: POSITIVE}), Strategy())[0] == 1 / m


@pytest.mark.parametrize("seed", range(16))
def test_gaussian_rules_agree_with_quadrature(seed):
    rng = random.Random(seed)
    a, b, c, d, e, cut = (Rational(rng.choice([-5, -3, -1, 1, 2, 4]), 4) for _ in range(6))
    factors, ends = rng.choice(
        [
            (Phi(a + b * z) * Phi(c + d * z), (-oo, oo)),
            (Phi(a + b * z), rng.choice([(-oo, cut), (cut, oo), (cut, cut - 1), (oo, cut)])),
            (Max(b * (z - cut), 0), (-oo, oo)),
        ]
    )
    integrand = z ** rng.randrange(3) * exp(e * z) * phi(c + 2 * d * z) * factors
    found, _ = closed_form(Integral(integrand, (z, *ends)), Goal(TRUE), Strategy())

    def bivariate(s, t, rho):
        return mpmath.quad(
            lambda u: mpmath.npdf(u) * mpmath.ncdf((t - rho * u) / (1 - rho**2) ** 0.5), [-20, 0, s]
        )

    names = [{"Phi": mpmath.ncdf, "phi": mpmath.npdf, "Phi2": bivariate, "Max": max}, "mpmath"]
    expected = mpmath.quad(lambdify(z, integrand, names), [float(end) for end in (ends[0], cut, ends[1])])
    assert float(lambdify([], found, names)()) == pytest.approx(float(expected), rel=1e-7)
