import mpmath
import pytest
import sympy
from sympy import Rational, exp, log, oo, sqrt

from derivations import (
    Derivation,
    DomainError,
    Eq,
    InputError,
    Phi,
    PrecisionError,
    expectation,
    integral,
    limit,
    rounds_to,
    total,
)


@pytest.fixture
def d():
    return Derivation("A model")


def test_monopoly_pass_through(d, verdicts):
    q, c = d.symbols("q c", "(0, oo)")
    P = d.function("P", q, where=lambda P: [P.diff(q) < 0, P.diff(q, 2) <= 0])
    best = d.maximize((P - c) * q, over=q)
    d.claim("output-falls", best.diff(c) < 0)
    d.claim("envelope", Eq(best.value.diff(c), -q) & Eq(best.envelope(c), -q))
    d.claim("markup", best.at(P) > c)
    d.claim("markup-anywhere", c < P)
    right = 1 / (2 * P.diff(q) + q * P.diff(q, 2))
    d.erratum("eq-3", printed=Eq(best.diff(c), 1 / P.diff(q)), corrected=Eq(best.diff(c), right))
    found = verdicts(d)
    assert [id for id in found if found[id] != "proved"] == ["markup-anywhere", "eq-3"]
    assert found["markup-anywhere"] == found["eq-3"] == "refuted"


def test_a_minimum_is_not_a_maximum(d, verdicts):
    x, y, a = d.symbols("x y a")
    d.minimize(x**2 + x * y + y**2 - a * x, over=[x, y], id="bowl")
    d.maximize(x**2 + x * y + y**2 - a * x, over=[x, y], id="cap")
    d.minimize(x**2 + 3 * x * y + y**2, over=[x, y], id="saddle")
    assert verdicts(d) == {"bowl": "proved", "cap": "refuted", "saddle": "refuted"}


def test_a_system_responds_as_its_closed_form_does(d, verdicts):
    p, q, t = d.symbols("p q t")
    b, s = d.symbols("b s", "(0, oo)")
    market = d.equilibrium([Eq(q, 1 - b * (p + t)), Eq(q, s * p)], over=[p, q])
    price = (1 - b * t) / (b + s)
    d.claim("price", Eq(market.diff(t, of=p), price.diff(t)))
    d.claim("second", Eq(market.diff(t, of=q).diff(b), (s * price).diff(t, b)))
    assert set(verdicts(d).values()) == {"proved"}


def test_a_singular_jacobian_is_found(d, verdicts):
    x, a = d.symbols("x a")
    solution = d.equilibrium(x**3 - a, over=x)
    d.claim("ratio", Eq(solution.diff(a) * 3 * x**2, 1))
    assert verdicts(d) == {"x/jacobian": "refuted", "ratio": "undefined"}


def test_a_root_must_be_unique_before_it_is_used(d, verdicts):
    x, a = d.symbols("x"), d.symbols("a", "(0, oo)")
    d.claim("one", Eq(d.implicit("u", x**2 - a, x, between=(0, oo)), sqrt(a)))
    d.claim("two", Eq(d.implicit("v", x**2 - a, x) ** 2, a))
    found = verdicts(d)
    assert (found["u/unique"], found["one"], found["v/unique"]) == ("proved", "proved", "refuted")
    assert found["two"] != "proved"


def test_monotonicity_covers_closed_ends(d, verdicts):
    x = d.symbols("x", "[0, 1]")
    d.claim("smooth", d.increasing(x**3, x))
    d.claim("jump", d.increasing(sympy.Piecewise((x, x < 1), (0, True)), x))
    d.claim("hump", d.increasing(x * (1 - x), x))
    assert verdicts(d) == {"smooth": "proved", "jump": "refuted", "hump": "refuted"}


def test_printed_values_are_compared_at_their_precision(d, verdicts):
    for printed in ("0.693", "0.6931", "69%", "6.9e-1", "0.6930", "0.694", "70%"):
        d.claim(printed, rounds_to(log(2), printed))
    assert list(verdicts(d).values()) == ["proved"] * 4 + ["refuted"] * 3


def test_a_table_names_the_cells_that_differ(d):
    r, n = d.symbols("r n", "(0, oo)")
    axes = {"rows": {"5%": {r: "0.05"}, "10%": {r: "0.1"}}, "columns": [{n: 2}, {n: 3}]}
    d.claim("right", d.table((1 + r) ** n, **axes, printed="1.1025 1.158\n1.21 1.331"))
    d.claim("wrong", d.table((1 + r) ** n, **axes, printed="1.1025 1.157\n1.21 1.331"))
    right, wrong = d.check(jobs=1).values()
    assert (right.verdict, wrong.verdict) == ("proved", "refuted")
    assert [(c.row, c.column) for c in wrong.cells if c.verdict != "proved"] == [("5%", "n = 3")]
    assert "1.157625" in wrong.reason


def test_a_point_outside_the_domain_proves_nothing(d, verdicts):
    x = d.symbols("x", "(0, 1)")
    d.claim("outside", x > 1, at={x: 2})
    d.claim("pole", 1 / (2 * x - 1) > 0, at={x: "1/2"})
    found = verdicts(d)
    assert found["outside"] == "vacuous" and found["pole"] != "proved"


def test_text_claims_keep_what_sympy_would_cancel(d, verdicts):
    d.symbols("x", "[0, 1]")
    d.claim("bare", "x/x == 1")
    d.claim("guarded", "x/x == 1", assuming="x > 0")
    assert verdicts(d) == {"bare": "undefined", "guarded": "proved"}


def test_standing_hypotheses_reach_through_shared_symbols(d, verdicts):
    a, b, c = d.symbols("a b c")
    d.claim("before", a > c)
    d.assume(a > b, b > c, c > 0)
    d.claim("after", a > 0)
    assert verdicts(d) == {"before": "refuted", "after": "proved"}


def test_sympys_own_limits_and_finite_sums_are_understood(d, verdicts):
    x, n = d.symbols("x n")
    d.claim("sum", Eq((1 - x) * sympy.Sum(x**n, (n, 0, 3)), 1 - x**4))
    d.claim("right", Eq(sympy.Limit(1 / x, x, 0, "+"), oo))
    d.claim("left", Eq(sympy.Limit(1 / x, x, 0, "-"), oo))
    assert verdicts(d) == {"sum": "proved", "right": "proved", "left": "refuted"}
    with pytest.raises(InputError, match="closed form"):
        d.claim("series", sympy.Sum(x**n, (n, 0, oo)) > 0)


def test_derive_gives_a_closed_form(d):
    z, s = d.symbols("z s")
    assert sympy.simplify(d.derive(expectation(exp(s * z), z)) - exp(s**2 / 2)) == 0
    assert d.derive(limit((1 + s / z) ** z, z, oo)) == exp(s)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda d, x: d.claim("a", x == x + 1), "Eq"),
        (lambda d, x: d.claim("a", exp(x) > 0), "Gt"),
        (lambda d, x: d.claim("a", x + 1), "relation"),
        (lambda d, x: d.claim("a", sympy.Symbol("x") > 0), "Two different symbols"),
        (lambda d, x: d.claim("a", sympy.Symbol("y") > 0), "d.symbols"),
        (lambda d, x: d.claim("a", sympy.Function("g")(x) > 0), "d.function"),
        (lambda d, x: d.claim("a", x > 1 / 3), "exact"),
        (lambda d, x: d.claim("a", d.increasing(x**2, x), assuming=x > 0), "between"),
        (lambda d, x: [d.claim("a", x > 0), d.claim("a", x < 0)], "already"),
        (lambda d, x: d.symbols("x", "(0, 1)"), "already declared"),
        (lambda d, x: rounds_to(x, 0.5), "as text"),
        (lambda d, x: d.define("y", x, args=[]), "leaves out"),
    ],
)
def test_mistakes_name_the_next_step(d, mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(d, d.symbols("x"))


def test_digits_through_a_root_and_an_integral(d):
    x, t, a = d.symbols("x t a", "(0, oo)")
    d.define("area", integral(exp(-(t**2)), t, 0, d.implicit("w", x * exp(x) - a, x)))
    with mpmath.workdps(60):
        expected = mpmath.erf(mpmath.lambertw(2)) * mpmath.sqrt(mpmath.pi) / 2
        assert abs(d["area"].evaluate(digits=50, a=2) / expected - 1) < 1e-49
        w = mpmath.lambertw(2)
        assert abs(d["w"].diff("a").evaluate(digits=40, a="2") - w / (2 + 2 * w)) < 1e-39


def test_no_digits_are_given_when_none_can_be_certified(d):
    x = d.symbols("x")
    d.define("step", sympy.sign(sympy.atan(x) + sympy.atan(Rational(1, 3)) - sympy.pi / 4))
    with pytest.raises(PrecisionError):
        d["step"].evaluate(x="1/2")


def test_arguments_are_checked_by_name(d):
    p, y = d.symbols("p", "(0, 1)"), d.symbols("y")
    d.define("mix", p * Phi(y), args={"weight": p, "x": y})
    assert d["mix"].evaluate(weight="50%", x=0) == 0.25
    with pytest.raises(DomainError, match=r"weight.*\(0, 1\)"):
        d["mix"].evaluate(weight=1, x=0)
    with pytest.raises(InputError, match="Did you mean 'weight'"):
        d["mix"].evaluate(wieght=1, x=0)
    with pytest.raises(InputError, match="needs a value for x"):
        d["mix"].evaluate(weight=0.5)


def test_lists(d):
    share, rate = d.lists("share rate", "[0, 1]")
    d.define("mean", total(share * rate))
    assert d["mean"].evaluate(share=["0.25", "0.75"], rate=["0.5", "1"]) == 0.875
    with pytest.raises(InputError, match="equally long"):
        d["mean"].evaluate(share=[1], rate=[1, 1])


def test_classes_are_certified_and_name_themselves(d):
    x = d.symbols("x")
    side = d.classify("side", {"left": x < 0, "right": x > 0})
    d.define("root", sqrt(x), assuming=side["right"])
    assert side.evaluate(x="1e-400") == "right"
    assert list(side.numpy()(x=[-1, 0, 1])) == ["left", "", "right"]
    with pytest.raises(DomainError, match="none of"):
        side.evaluate(x=0)
    with pytest.raises(DomainError, match="'left'"):
        d["root"].evaluate(x=-1)
