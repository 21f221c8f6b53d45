import mpmath
import pytest
from flint import arb, ctx
from sympy import (
    Abs,
    CRootOf,
    Derivative,
    Eq,
    Integral,
    Max,
    Piecewise,
    Rational,
    S,
    cos,
    exp,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from numeric.balls import (
    Imprecise,
    NoValue,
    Unsupported,
    ball,
    bounds,
    evaluator,
    sign,
    truth,
    with_precision,
)
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import REAL, Domain
from symbolic.core.logic import AllOf, AnyOf, Compare, HasValue, IsInteger
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Entry, Total

x, y, t = map(real_symbol, "xyt")
p, w = Entry("p", real=True), Entry("w", real=True)
THIRD, TINY = Rational(1, 3), Rational(1, 10**200)


def close(found, expected, digits=8):
    return with_precision(200, lambda: abs(found / arb(expected) - 1) < 10.0**-digits)


@pytest.mark.parametrize(
    ("expr", "at", "expected"),
    [
        (Phi(x), -9, "1.1285884e-19"),
        (1 - Phi(x), 40, "3.65589354091e-350"),
        (Phi(-x) / phi(x), 40, "0.0249844042"),
        (Psi(x), -(S(10) ** 5000), "1e-5000"),
        (Phi_inv(x), Rational(1, 10**20), "-9.2623400898"),
        (Phi_inv(x), 1 - Rational(1, 10**20), "9.2623400898"),
        (Phi2(x, x, Rational(1, 5)), -6, "5.6760476e-16"),
        (Phi2(x, x, S.Half), -8, "1.7886605e-21"),
        (Phi2(x, x, -S.Half), -5, "3.4325735e-25"),
    ],
)
def test_tails_keep_their_relative_accuracy(expr, at, expected):
    assert close(ball(expr, {x: S(at)}, 128), expected, 7)


def plackett(s, u, rho):
    def density(angle):
        return mpmath.exp(-(s * s + u * u - 2 * s * u * mpmath.sin(angle)) / (2 * mpmath.cos(angle) ** 2))

    return mpmath.ncdf(s) * mpmath.ncdf(u) + mpmath.quad(density, mpmath.linspace(0, mpmath.asin(rho), 4)) / (
        2 * mpmath.pi
    )


@pytest.mark.parametrize("rho", ["-0.999", "-0.4", "0.7", "0.999"])
@pytest.mark.parametrize(("s", "u"), [(0, 0), (1, -1), (2, 2), (3, -2)])
def test_Phi2_matches_quadrature(s, u, rho):
    with mpmath.workdps(30):
        expected = plackett(s, u, mpmath.mpf(rho))
        assert close(ball(Phi2(s, u, Rational(rho)), {}, 128), str(expected), 18)


@pytest.mark.parametrize(("s", "u", "rho"), [(-30, 3, "-0.5"), (-200, -150, "0.9"), (-3, 4, "-0.99999999")])
def test_Phi2_splits_Phi_in_the_far_tails(s, u, rho):
    parts = [ball(Phi2(s, side * u, side * Rational(rho)), {}, 200) for side in (1, -1)]
    assert all(part.rel_accuracy_bits() > 100 for part in parts)
    assert close(ball((Phi2(s, u, x) + Phi2(s, -u, -x)) / Phi(s), {x: Rational(rho)}, 200), 1, 14)


@pytest.mark.parametrize("rho", ["-0.99", "-0.2", "0.2", "0.99"])
@pytest.mark.parametrize("other", [x, -x, x - 1])
def test_Phi2_is_tight_at_inexact_arguments(other, rho):
    assert ball(Phi2(x, other, Rational(rho)), {x: -sqrt(5)}, 128).rel_accuracy_bits() > 100


@pytest.mark.parametrize(
    ("expr", "at"),
    [
        (log(x), 0),
        (sqrt(x), -1),
        (x**THIRD, -8),
        (1 / (3 * x - 1), THIRD),
        (1 / cos(x), pi / 2),
        (Phi_inv(3 * x), THIRD),
        (Phi2(0, 1, x), 1),
        (x**x, -S.Half),
        (Piecewise((1, x > 0)), 0),
    ],
)
def test_no_value_is_certain(expr, at):
    with pytest.raises(NoValue):
        ball(expr, {x: S(at)})


def test_too_little_precision_is_not_no_value():
    expr = log(exp(x) - 1 - x)
    with pytest.raises(Imprecise):
        ball(expr, {x: TINY}, 64)
    assert ball(expr, {x: TINY}, 2000) < -900


@pytest.mark.parametrize("expr", [Limit(x, x, 0), Unspecified.declare("f", {x: REAL})(1), y])
def test_what_has_no_formula_is_unsupported(expr):
    with pytest.raises(Unsupported):
        ball(expr, {})


def test_edges_of_domains_have_values():
    assert ball(sqrt(3 * x - 1), {x: THIRD}).is_zero()
    assert ball((-x) ** (3 * y), {x: S(2), y: 2 * THIRD}) == 4
    assert ball(x**y, {x: S.Zero, y: S.Zero}) == 1


@pytest.mark.parametrize(
    ("left", "right", "at"),
    [
        (x + Rational(1, 5), Rational(3, 10), Rational(1, 10)),
        (exp(x - THIRD), x + 2 * THIRD, THIRD),
        (x**2, 2, sqrt(2)),
        (x**3, x + 1, CRootOf(t**3 - t - 1, 0)),
        (sin(x) ** 2 + cos(x) ** 2, 1, THIRD),
        (Phi(x) + Phi(-x), 1, THIRD),
        (log(6 * x), log(2 * x) + log(3), S(5)),
        (Root.define("r", t**3 - x, t, 0, oo), THIRD, THIRD**3),
        (Integral(t * Piecewise((0, Eq(3 * x, 1)), (1, True)), (t, 0, 1)), 0, THIRD),
    ],
)
def test_ties_are_settled_exactly(left, right, at):
    found = [truth(Compare(left, op, right), {x: at}) for op in ("==", ">=", ">", "!=")]
    assert found == [True, True, False, False]
    assert truth(Compare(left, "==", right + Rational(1, 10**30)), {x: at}) is False


def test_overlapping_balls_prove_nothing():
    assert truth(Compare(exp(pi * sqrt(163)), "==", 262537412640768744), {}) is False
    assert truth(Compare(Integral(exp(t), (t, 0, 1)), "==", exp(1) - 1), {}) is None
    assert sign(exp(-(S(10) ** 30)) + sin(1) ** 2 + cos(1) ** 2 - 1) in (None, 1)


def test_huge_magnitudes():
    huge = {x: S(10) ** 5000}
    assert truth(Compare(x ** Rational(1, 1000), "<", log(x)), huge) is False
    assert truth(Compare(log(x + 1), ">", log(x)), huge) is True
    assert truth(Compare(x, "<", oo), huge) is True


def test_guards_run_left_to_right():
    guard, claim = Compare(x, "<=", 0), Compare(log(x), "<", x)
    assert truth(AnyOf(guard, claim), {x: S(-1)}) is True
    assert truth(AnyOf(claim, guard), {x: S(-1)}) is None
    assert truth(AllOf(guard.negated(), claim), {x: S.Zero}) is False
    assert truth(Compare(log(x), "==", log(x)), {x: S(-1)}) is None


def test_integers_and_existence():
    assert [truth(IsInteger(3 * x), {x: at}) for at in (THIRD, S.Half, pi)] == [True, False, False]
    integral = HasValue(Integral(t**x, (t, 1, oo)))
    assert [truth(integral, {x: S(at)}) for at in (-2, -1)] == [True, False]
    assert truth(HasValue(Root.define("r", t**3 - t, t, -2, 2)), {}) is None


def test_lists():
    point = {p: (S(1), S(3)), w: (THIRD, 2 * THIRD)}
    assert truth(Compare(Total(w * (p - Total(w * p)) ** 2), "==", Rational(8, 9)), point) is True
    assert [truth(Compare(p, ">", bound), point) for bound in (0, 2)] == [True, False]
    shift = Root.define("shift", Total(Phi(t + p)) - 1, t, -oo, oo)
    assert close(ball(Total(w * shift), point), -2)
    assert close(ball(Total(Root.define("cube", t**3 - p, t, 0, oo) ** 6), point), 10)


def test_derivatives_stop_at_kinks():
    slope = Derivative(Abs(x) * Max(x, 1), x)
    assert ball(slope, {x: S(3)}) == 6
    with pytest.raises(Imprecise):
        ball(slope, {x: S.Zero})
    assert close(ball(Derivative(Integral(exp(x * t), (t, 0, 1)), x), {x: S.One}), 1)


@pytest.mark.parametrize(
    ("expr", "low", "high", "least", "most"),
    [
        (x**2, -1, 1, 0, 1),
        (Phi(x), -3, 3, 0.0013498980, 0.9986501019),
        (Phi(x), "-10.1", "-9.9", 2.7621095e-24, 2.0813752e-23),
        (Psi(x), -11, -9, 0.0901756755, 0.1097872826),
        (Phi_inv(x), "0.05", "0.45", -1.6448536270, -0.1256613469),
        (sin(x), 1, 4, -0.7568024953, 1),
        (exp(-x), 0, oo, 0, 1),
    ],
)
def test_bounds_are_tight(expr, low, high, least, most):
    box = {x: Domain(Rational(low), oo if high is oo else Rational(high))}
    assert [float(end) for end in bounds(expr, box)] == pytest.approx([least, most], rel=1e-6, abs=0)


def test_bounds_pass_over_points_with_no_value():
    assert bounds(1 / x, {x: Domain(S.Zero, S.One)}) == (1, oo)
    assert bounds(1 / x, {}) == (-oo, oo)
    assert bounds(sqrt(x), {}) == (0, oo)
    assert bounds(Piecewise((1, x > 0), (5, True)), {}) == (1, 5)


def test_evaluator_gives_nan_only_where_it_fails():
    square, logarithm = evaluator([x**2, log(x)], [x])([arb(-2)])
    assert square == 4 and logarithm.is_nan()


def test_precision_is_restored_after_an_interruption():
    before, finished = (ctx.prec, ctx.cap), False
    with budget(0.02):
        ball(Integral(sin(1000 * t**2), (t, 0, 30)), {}, 5000)
        finished = True
    assert not finished and (ctx.prec, ctx.cap) == before
