"""Statements that a derivation could misread, each beside one that it must go on reading rightly."""

import pytest
from sympy import Abs, Heaviside, I, Integral, Piecewise, S, exp, oo, pi, sqrt

from derivations import (
    And,
    Derivation,
    Eq,
    Ge,
    Gt,
    InputError,
    Lt,
    exact,
    have,
    integral,
    limit,
    total,
    use,
)
from derivations.checking.claim import check_claim
from derivations.checking.hinted import Guide
from symbolic.core.binding import substitute
from symbolic.core.budget import budget


@pytest.fixture
def d():
    return Derivation("Neighbours")


def verdict(claim):
    return check_claim(claim, {}, 3, False).verdict


def follows(claim, lemma):
    """Whether the hints carry the claim, with no search for a counterexample before them."""
    guide = Guide(claim.hints, {lemma.id: lemma})
    with budget(1):
        guide.prove(claim.assertion.goal)
    return lemma.id in guide.used


def test_a_cancelled_symbol_takes_its_value_at_a_point(d):
    x = d.symbols("x")
    assert verdict(d.claim("away", "x/x == 1", at={x: 1})) == "proved"
    assert verdict(d.claim("pole", "x/x == 1", at={x: 0})) == "undefined"


def test_a_cancelled_symbol_brings_its_standing_hypotheses(d):
    x, _ = d.symbols("x y")
    d.assume(x > 0)
    assert verdict(d.claim("assumed", "x/x == 1")) == "proved"
    assert verdict(d.claim("free", "y/y == 1")) == "undefined"


def test_a_point_holds_real_numbers_only(d):
    x, y = d.symbols("x y")
    f = d.function("f", x)
    for point in ({x: I}, {x: oo}, {x: sqrt(y)}, {x: f(1)}, {x: 1, f: exp(x)}):
        with pytest.raises(InputError):
            d.claim("square", Ge(x**2 * f**2, 0), at=point)


def test_a_point_gives_every_list_or_none(d):
    x, (v, w) = d.symbols("x"), d.lists("v w")
    for point in ({w: [1, 2]}, {w: [1, 2], v: [1]}, {w: [], v: []}, {x: [1, 2]}):
        with pytest.raises(InputError):
            d.claim("factored", Eq(total(w * v), total(w) * v + x), at=point)


def test_an_entry_outside_a_sum_takes_each_value_of_its_list(d):
    x, w = d.symbols("x"), d.lists("w")
    assert verdict(d.claim("all", Gt(1 / w + x**2, 0), at={w: [1, 2]})) == "proved"
    assert verdict(d.claim("second", Gt(1 / w + x**2, 0), at={w: [1, -2]})) == "refuted"
    assert verdict(d.claim("pole", Gt(1 / w + x**2, 0), at={w: [1, 0]})) == "undefined"


def test_an_inner_integral_does_not_capture_the_outer_end(d):
    s, t, u = d.symbols("s t u")
    inner = integral(t * s, s, 0, 1)
    ways = integral(1 + inner, t, 0, s), exact(Integral(1 + inner, (t, 0, s)))
    for outer in (*ways, substitute(integral(1 + inner, t, 0, u), {u: s})):
        assert outer.diff(s).doit() == 1 + s / 2


def test_a_guarded_condition_may_have_no_value_at_the_point(d):
    x, _ = d.symbols("x y")
    guarded = "piecewise((1, x > 0 and log(x) > 1), 2) + y^2"
    assert verdict(d.claim("otherwise", f"{guarded} >= 2", at=[{x: -1}, {x: 0}])) == "proved"
    assert verdict(d.claim("strict", f"{guarded} > 2", at={x: -1})) == "refuted"
    assert verdict(d.claim("bare", "piecewise((1, log(x) > 1), 2) + y^2 > 0", at={x: -1})) == "undefined"


def test_the_value_at_a_point_must_exist(d):
    x = d.symbols("x")
    assert verdict(d.claim("real", Lt(x**2, 1), at={x: (pi - 3) ** (S.One / 4)})) == "proved"
    assert verdict(d.claim("unreal", Lt(x**4, 1), at={x: (3 - pi) ** (S.One / 4)})) == "undefined"


def test_a_step_cannot_stand_for_a_smooth_function(d):
    x = d.symbols("x")
    f = d.function("f", x)
    lemma = d.claim("continuous", Eq(limit(f, x, 0), f(0)))
    assert follows(d.claim("exp", Eq(limit(exp(x), x, 0), 1), by=use(lemma, {f: exp(x)})), lemma)
    step = d.claim("step", Eq(limit(Heaviside(x), x, 0), S.Half), by=use(lemma, {f: Heaviside(x)}))
    assert not follows(step, lemma)


def test_an_entry_cannot_stand_for_a_function_inside_a_sum(d):
    x, c = d.symbols("x c")
    v, w = d.lists("v w", "(0, oo)")
    f = d.function("f", x)
    lemma = d.claim("linear", Eq(total(f(c) * v), f(c) * total(v)))
    assert follows(d.claim("scalar", Eq(total(c * v), c * total(v)), by=use(lemma, {f: x})), lemma)
    false = Eq(total(w * v), w * total(v))
    assert verdict(d.claim("plain", false)) == "refuted"
    assert not follows(d.claim("entry", false, by=have(false, by=use(lemma, {f: w}))), lemma)


def test_a_hypothesis_on_entries_is_guarded_by_the_parts_before_it(d):
    c, w = d.symbols("c"), d.lists("w")
    assert verdict(d.claim("guarded", Gt(total(w), 0), assuming=And(c > 0, w / c > 1))) == "proved"
    assert verdict(d.claim("late", Gt(total(w), 0), assuming=And(w / c > 1, c > 0))) == "undefined"


def test_a_closed_end_of_a_monotone_claim_needs_a_value(d):
    x = d.symbols("x", "[0, oo)")
    assert verdict(d.claim("whole", d.increasing(x / (1 + x), x))) == "proved"
    assert verdict(d.claim("holed", d.increasing(1 / (1 + 1 / x), x))) == "undefined"


def test_two_solutions_cannot_share_an_unknown(d):
    q, r, c = d.symbols("q r c", "(0, 1)")
    monopoly = d.maximize((1 - q - c) * q, over=q)
    planner = d.maximize(q - q**2 / 2 - c * q, over=q, id="planner")
    with pytest.raises(InputError, match="Two different solutions for q"):
        d.claim("shared", Lt(monopoly.at(q), planner.at(q)))
    with pytest.raises(InputError, match="Two different solutions for q"):
        d.claim("moved", Lt(monopoly.at(q), monopoly.at(q).subs(c, c / 2)))
    apart = d.maximize(r - r**2 / 2 - c * r, over=r)
    assert verdict(d.claim("apart", Eq(2 * monopoly.at(q), apart.at(r)))) == "proved"


def test_a_solution_is_not_held_still_while_its_parameter_runs(d):
    q, c, t = d.symbols("q c t", "(0, 1)")
    output = d.maximize((1 - q - c) * q, over=q).at(q)
    for statement in (
        d.increasing(output, c, strictly=False),
        Eq(limit(output, c, 0, "+"), output),
        Eq(integral(output, c, 0, 1), output),
    ):
        with pytest.raises(InputError, match="moves with c"):
            d.claim("still", statement)
    assert verdict(d.claim("surplus", Eq(integral(1 - t, t, 0, output), output - output**2 / 2))) == "proved"


def test_a_leader_knows_the_followers_response(d):
    lead, follow = d.symbols("lead follow")
    profit = 1 - lead - follow
    follower = d.maximize(profit * follow, over=follow)
    leader = d.maximize(follower.at(profit * lead), over=lead)
    assert verdict(d.claim("stackelberg", Eq(leader.at(lead), S.Half))) == "proved"
    assert verdict(d.claim("cournot", Eq(leader.at(lead), S.One / 3))) == "refuted"


def test_only_a_response_needs_a_jacobian(d):
    x, a = d.symbols("x a")
    solution = d.equilibrium(x**3 - a, over=x)
    assert verdict(d.claim("value", Eq(solution.at(x) ** 3, a))) == "proved"
    assert verdict(d.claim("response", Gt(solution.diff(a), 0))) == "undefined"


def test_a_kink_is_neither_a_maximum_nor_a_place_to_differentiate(d):
    x, a = d.symbols("x a")
    d.maximize(Piecewise((-(x**2), x <= 0), (x, True)), over=x, id="corner")
    d.maximize(Piecewise((-(x**2), x <= 1), (x - 2, True)), over=x, id="inside")
    assert verdict(d.claims["corner"]) in ("open", "tested")
    assert verdict(d.claims["inside"]) == "proved"
    rises = Gt(d.equilibrium(2 * x + Abs(x) - a, over=x).diff(a), 0)
    assert verdict(d.claim("everywhere", rises)) in ("open", "tested")
    assert verdict(d.claim("beside", rises, assuming=a > 0)) == "proved"
