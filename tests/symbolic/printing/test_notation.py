import random
import shutil
import subprocess

import pytest
import sympy
from sympy import Abs, Derivative, Integral, Max, Min, Piecewise, Rational, S, exp, log, oo, pi, sqrt

from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.domain import POSITIVE
from symbolic.core.logic import TRUE, AllOf, AnyOf, Compare, ForAll, HasValue, IsInteger
from symbolic.core.shapes import Eventually, Limit, Monotone, RootCount
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Each, Entry, Total
from symbolic.printing import escape_latex, latex, text
from symbolic.real import NoValue, real_apply
from symbolic.text import parse_expression, parse_formula

NAMES = [
    "x",
    "y",
    "d",
    "e",
    "f",
    "N",
    "phi",
    "PD",
    "d1",
    "rho",
    "sigma_T",
    "k_star",
    "x_hat",
    "r_max",
    "lambda",
]
x, y, t = map(real_symbol, "xyt")
UNARY = (
    exp,
    log,
    sqrt,
    Abs,
    Phi,
    phi,
    Phi_inv,
    Psi,
    sympy.sin,
    sympy.atan,
    sympy.tanh,
    sympy.erf,
    sympy.sign,
)
NUMBERS = (S(2), S(-3), Rational(2, 3), Rational(-7, 2), Rational(19, 2000), S(10**12), pi, sqrt(2))


def random_expression(rng, depth):
    if depth == 0:
        return real_symbol(rng.choice(NAMES))
    u, v = (random_expression(rng, rng.randrange(depth)) for _ in range(2))
    number, function = rng.choice(NUMBERS), rng.choice(UNARY)
    choices = (
        lambda: u + v,
        lambda: u - number * v,
        lambda: u * v,
        lambda: number * u / (v + 1),
        lambda: u**v,
        lambda: u ** rng.choice([2, -2, Rational(1, 3), Rational(-3, 2)]),
        lambda: sqrt(u) if function is sqrt else real_apply(function, u),
        lambda: real_apply(rng.choice([Min, Max]), u, v),
        lambda: Phi2(u, v, real_symbol("rho")),
        lambda: Integral(u * t, (t, 0, rng.choice([oo, v]))),
        lambda: Limit(u + t, t, rng.choice([oo, -1, y + 1]), rng.choice(["+", "-", "+-"])),
        lambda: Derivative(Integral(u * x, (t, 0, x)), x, rng.choice([1, 2])),
        lambda: Piecewise((u, (x > 0) & (y <= x)), (v + 1, True)),
    )
    return rng.choice(choices)()


def spread(expr):
    """SymPy multiplies a number into a sum or not, by the order of the factors."""
    return expr.replace(
        lambda part: part.is_Mul or part.is_Pow, lambda part: sympy.expand_mul(sympy.factor_terms(part))
    )


@pytest.mark.parametrize("printer", [text, latex])
def test_expressions_read_back(printer):
    rng = random.Random(8)
    for _ in range(250):
        expr = random_expression(rng, 3)
        back = parse_expression(printer(expr), map(str, expr.free_symbols)).value
        assert back == expr or spread(back) == spread(expr), printer(expr)


@pytest.mark.parametrize("printer", [text, latex])
def test_formulas_read_back(printer):
    claim = AllOf(AnyOf(Compare(x, "!=", exp(1)), Compare(Limit(t, t, oo), "==", oo)), Compare(-x, "<=", y))
    assert parse_formula(printer(claim)).value == claim


def test_functions_print_by_name():
    root, utility = (
        Root.define("k_star", t - x, t, 0, 1),
        Unspecified.declare("U", {x: POSITIVE, y: POSITIVE}),
    )
    assert (text(root), latex(root), latex(root(y))) == ("k_star(x)", "k^{*}", r"k^{*}\left(y\right)")
    assert (
        latex(Unspecified.declare("mu_0", {x: POSITIVE}).diff(x, 2))
        == r"\mu_{0}^{\prime\prime}\left(x\right)"
    )
    assert (text(utility.diff(x, y)), latex(utility.diff(x, y))) == (
        "U_x_y(x, y)",
        r"U_{{x} {y}}\left(x, y\right)",
    )


def test_a_name_stays_text():
    assert latex(real_symbol(r"\input{a}$")) == r"\text{\textbackslash{}input\{a\}\$}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_kind_of_node_typesets(tmp_path):
    w, positive = Entry("w_star", real=True), Compare(x, ">", 0)
    root, f = Root.define("k_star", t - x, t, 0, 1), Unspecified.declare("f_1_star", {x: POSITIVE})
    rng = random.Random(2)
    nodes = [
        *(
            root**2,
            f.diff(x) ** 2,
            f.diff(x, 5),
            Total(w**2) ** 2 * x,
            Each(Compare(w, ">", 0)),
            NoValue("1/0 %"),
        ),
        *(
            ForAll(positive, x),
            IsInteger(x),
            HasValue(root).negated(),
            Eventually(positive, x, y**2, "+"),
            TRUE,
        ),
        *(
            Monotone(x, x, 0, oo, "<"),
            RootCount(x, x, 0, 1, 1, oo),
            real_symbol("a#b^_{é}ж") ** 2,
            exp(x) ** y,
        ),
        *(random_expression(rng, 3) for _ in range(60)),
    ]
    body = escape_latex(r"Ω & 5% ~ Łódź – 漢 \end{document} ð") + "".join(
        f"\n\\[{latex(node)}\\]" for node in nodes
    )
    page = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "page.tex").write_text(page, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
