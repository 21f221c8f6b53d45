"""Each spelling is compared with an expression built in SymPy, or with the plain spelling."""

import pytest
from sympy import Abs, Derivative, Integral, Max, Rational, atan, cos, exp, log, oo, pi, sin, sqrt, symbols

from symbolic.core.binding import real_symbol
from symbolic.core.domain import REAL, Domain
from symbolic.core.logic import AllOf, AnyOf, Compare
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, Phi2, Phi_inv, phi
from symbolic.errors import InputError
from symbolic.text import (
    parse_domain,
    parse_expression,
    parse_formula,
    parse_name,
    parse_number,
    parse_problem,
)

a, b, c, e, p, r, t, x, y, T, N, PD, rho, sigma = symbols("a b c e p r t x y T N PD rho sigma", real=True)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("x**-2*y", y / x**2),
        ("a - b - c", a - b - c),
        ("a/b/c", a / (b * c)),
        ("a/b*c", a * c / b),
        ("0.1 + 0.2", Rational(3, 10)),
        ("1e-3 + 5% + .5 + 2E2", Rational(200551, 1000)),
        ("ln(x) + log(x, 2) + log10(y)", log(x) + log(x) / log(2) + log(y) / log(10)),
        ("2x + 3(x + y)", 5 * x + 3 * y),
        ("diff(x^4*y, x, 2, y)", 12 * x**2),
        ('limit(1/x, x, 0, "+")', Limit(1 / x, x, 0, "+")),
        ("limit(1/x, x, -inf)", Limit(1 / x, x, -oo)),
        ("diff(integral(t*x, t, 0, 1), x)", Derivative(Integral(t * x, (t, 0, 1)), x)),
        ("Φ(−x)/φ(x) + Φ⁻¹(p)", Phi(-x) / phi(x) + Phi_inv(p)),
        ("√ρ\u00a0·\u202f√(1−ρ)", sqrt(rho) * sqrt(1 - rho)),
        ("σ²T + 1.5×10⁻³ + ½", sigma**2 * T + Rational(5015, 10000)),
        ("𝑥² + π", x**2 + pi),
        ("∂/∂x (x³)", 3 * x**2),
        ("||x| - |y||", Abs(Abs(x) - Abs(y))),
        (r"$\frac{a}{b} + \frac12 + \tfrac1x$", a / b + Rational(1, 2) + 1 / x),
        (r"\[ \Phi\left(\frac{\Phi^{-1}(p)}{\sqrt{1-\rho}}\right). \]", Phi(Phi_inv(p) / sqrt(1 - rho))),
        (r"\varphi(x)\,\Phi_2(x, y; \rho)", phi(x) * Phi2(x, y, rho)),
        (r"2 a b\cdot c\;\!\ x", 2 * a * b * c * x),
        (r"\mathrm{e}^{-rT}", exp(-r * T)),
        (r"\sin^2 x + \cos^{2}(x) + \tan^{-1} x", sin(x) ** 2 + cos(x) ** 2 + atan(x)),
        (r"\ln x^2 + \ln(y)^2", log(x**2) + log(y) ** 2),
        (r"\max\{x, 0\} + \left| y \right|", Max(x, 0) + Abs(y)),
        (r"\frac{\partial}{\partial x} x^2 y + 1", 2 * x * y + 1),
        (r"\frac{\partial^2 (x^2 y)}{\partial x \partial y}", 2 * x),
        (r"\frac{d^2}{dx^2} \left(x^3\right)", 6 * x),
        (r"\lim_{x \to 0^{+}} x \ln x", Limit(x * log(x), x, 0, "+")),
        (r"\lim\limits_{x \uparrow 1} \frac{1}{1-x}", Limit(1 / (1 - x), x, 1, "-")),
        (r"\int_{-\infty}^{x} \varphi(t) \, \mathrm{d}t", Integral(phi(t), (t, -oo, x))),
        (r"\int^1_0 \int_0^x y + 1 dy dx", Integral(y + 1, (y, 0, x), (x, 0, 1))),
    ],
)
def test_expressions(written, expected):
    assert parse_expression(written).value == expected


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("σ_T", "sigma_T"),
        ("λ", "lambda"),
        ("x₁", "x_1"),
        ("ŷ", "y_hat"),
        ("x\u0304", "x_bar"),
        (r"$\hat{\beta}_1$", "beta_hat_1"),
        (r"k^*", "k_star"),
        (r"r_{\mathrm{f}}", "r_f"),
        (r"x_{t+1}", "x_t_plus_1"),
        (r"\text{LGD}", "LGD"),
    ],
)
def test_names(written, name):
    assert parse_name(written) == name


def test_a_subscript_may_follow_the_exponent():
    assert parse_expression(r"\sigma^2_T x").value == real_symbol("sigma_T") ** 2 * x
    assert parse_expression("x^k_1").value == x ** real_symbol("k_1")


@pytest.mark.parametrize("name", ["E", "I", "S", "N", "Q", "lambda", "gamma", "beta", "import"])
def test_words_of_sympy_and_python_are_ordinary_symbols(name):
    assert parse_expression(f"2*{name}").value == 2 * real_symbol(name)


@pytest.mark.parametrize("name", ["e", "pi", "phi", "inf", "N", "max"])
def test_a_declared_name_is_a_variable(name):
    reading = parse_problem(f"{name}^2 > 0", {name: "real"})
    assert reading.problem.goal.claim.left == real_symbol(name) ** 2
    assert reading.remarks == ()


def test_connectives_and_chains():
    claim = parse_formula("not x = 0 and 0 < y ≤ 1 or x ≠ y").value
    inside = AllOf(Compare(x, "!=", 0), Compare(0, "<", y), Compare(y, "<=", 1))
    assert claim == AnyOf(inside, Compare(x, "!=", y))
    assert parse_formula("x > 1 => x in [0, oo)").value == AnyOf(Compare(x, "<=", 1), Compare(x, ">=", 0))


def test_declarations_give_domains_and_hypotheses():
    declared = ["0 < rho <= 1", r"$x, y \in [0, \infty)$", "0 < t < pi", "a in (0, b)", "c"]
    goal = parse_problem("x > 0", declared, ["x > y, y != 1"]).problem.goal
    assert goal.domains == {
        rho: Domain(0, 1, False, True),
        x: Domain(0, oo, True),
        y: Domain(0, oo, True),
        t: Domain(0, pi),
        a: Domain(0, oo),
        b: REAL,
        c: REAL,
    }
    assert goal.hypotheses == (Compare(a, "<", b), Compare(x, ">", y), Compare(y, "!=", 1))


def test_a_second_bound_is_kept():
    goal = parse_problem("x > 0", ["x > 1", "x > -1"]).problem.goal
    assert (goal.domains[x], goal.hypotheses) == (Domain(1, oo), (Compare(x, ">", -1),))


def test_latex_uses_the_names_that_were_typed_elsewhere():
    claim = parse_problem(r"PD \cdot d_{1} > 0", ["d1"], ["PD > 0"]).problem.goal.claim
    assert claim.left == PD * real_symbol("d1")


@pytest.mark.parametrize(
    ("claim", "declared", "left", "remark"),
    [
        ("e^x > 0", [], exp(x), "Euler"),
        ("N(x) > 0", [], Phi(x), "normal distribution"),
        ("N(x) > 0", ["N"], N * x, "product"),
        ("a(b+c) > 0", [], a * (b + c), "product"),
        ("x^2y > 0", [], x**2 * y, "(x^2)*y"),
        (r"\sqrt{ab} > 0", [], sqrt(a * b), "a*b"),
        ("xy > x + y", [], real_symbol("xy"), "one name"),
        ("(x - a)^+ > 0", [], Max(x - a, 0), "positive part"),
        (r"2\frac{1}{2} > 0", [], 1, "mixed number"),
        ("diff(y, x) > 0", [], 0, "not a function"),
        (r"\lim_{t \to 0} t + t > 0", [], Limit(t, t, 0) + t, "outside its limit"),
        ("2e+1 > 0", ["e"], 20, "one number"),
        ("2 x > 0", [], 2 * x, "product"),
        ("r > 0", ["R > 0"], r, "not used"),
    ],
)
def test_an_ambiguous_form_states_its_reading(claim, declared, left, remark):
    reading = parse_problem(claim, declared)
    assert reading.problem.goal.claim.left == left
    assert any(remark in words for words in reading.remarks)


def test_a_comma_in_a_claim_is_not_a_condition():
    reading = parse_problem(r"x^2 > 0, \quad x > 0")
    assert reading.problem.goal.claim == AllOf(Compare(x**2, ">", 0), Compare(x, ">", 0))
    assert "--assume" in reading.remarks[0]


def test_an_assumption_about_e_alone_makes_it_a_variable():
    assert parse_problem("e > 1", [], ["e > 0"]).problem.goal.claim.left == e
    assert parse_problem("x > 1", [], ["x > e"]).problem.goal.hypotheses[0].right == exp(1)


@pytest.mark.parametrize(
    ("claim", "place", "words"),
    [
        ("1/2x > 0", "x > 0", "(2*x)"),
        (r"\sin 2x > 0", "x > 0", "add brackets"),
        ("f(x) > 0", "f(x) > 0", "Unknown function"),
        ("1 + sni(x) > 0", "sni(x) > 0", "Did you mean sin"),
        ("x +* 2 > 0", "* 2 > 0", "Did not expect"),
        ("exp(x > 0", "(x > 0", "never closed"),
        ("x) > 0", ") > 0", "closes nothing"),
        ("(x] > 0", "] > 0", "does not match"),
        ("x >", "", "ends too soon"),
        ("x + 1", "", "states nothing"),
        ("x > 1 000", "000", "side by side"),
        ("x > 0,5", "5", "0.5"),
        ("0,5 < x", "0,5 < x", "0.5"),
        ("x + oo > 0", "oo > 0", "Infinity"),
        ("(x > 0) + 1 > 0", "x > 0) + 1 > 0", "Expected a number"),
        (r"x > a \text{ for } x > 1", r"\text{ for } x > 1", "--assume"),
        ("x > 2 if -1 < y", "if -1 < y", "--assume"),
        (r"x > a \quad x > 1", "x > 1", "new formula"),
        ("$x > a$ $x > 1$", "x > 1$", "new formula"),
        ("x > 0\ny > 0", "y > 0", "new formula"),
        ("x ≈ 1", "≈ 1", "tolerance"),
        (r"\zeta + \foo > 0", r"\foo > 0", "command"),
        (r"\frac{\partial V}{\partial x} > 0", r"V}{\partial x} > 0", "not a function of x"),
        (r"\int_0^1 x > 0", r"\int_0^1 x > 0", "differential"),
        ("limit(x, x, 0^+) == 0", "0^+) == 0", "fourth argument"),
        ("limit(x, x, x) == 0", "x) == 0", "cannot depend"),
        ("exp(x, y) > 0", "exp(x, y) > 0", "2 arguments"),
        ('len("abc") > 0', '"abc") > 0', "not understood"),
        ("1 < \frac{1}{2}", " rac{1}{2}", "backslash"),
        ("x > \\left", "\\left", "Expected a bracket"),
    ],
)
def test_errors_put_a_caret_under_the_place(claim, place, words):
    with pytest.raises(InputError) as caught:
        parse_problem(claim)
    message, shown, caret = str(caught.value).split("\n")
    assert words in message
    assert shown[caret.index("^") :] == place


def test_domains():
    assert parse_domain("(0, 1]") == Domain(0, 1, False, True)
    assert parse_domain("[-1/2, ∞]") == Domain(Rational(-1, 2), oo, True)
    assert parse_domain("[1, 1]") == Domain(1, 1, True, True)
    assert parse_domain("real") == parse_domain("ℝ") == parse_domain("(-inf, +inf)") == REAL


@pytest.mark.parametrize(
    "written", ["(1, 0)", "[1, 1)", "(pi, 3)", "(0, a)", "(0, 1/0)", "(oo, 1)", "0", "(0,5, 1)", ""]
)
def test_bad_domains(written):
    with pytest.raises(InputError):
        parse_domain(written)


def test_numbers_are_exact():
    read = [parse_number(each) for each in ("0.1", "-1e-6", "1.5 %", "−1/3", "sqrt(2)")]
    assert read == [Rational(1, 10), Rational(-1, 10**6), Rational(3, 200), Rational(-1, 3), sqrt(2)]


@pytest.mark.parametrize(
    "written", ["nan", "inf", "0,5", "1/0", "sqrt(3 - pi)", "0*log(3 - pi)", "1_000", "1.2.3"]
)
def test_bad_numbers(written):
    with pytest.raises(InputError):
        parse_number(written)
