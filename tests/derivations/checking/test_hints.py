"""Each hint carries a true claim, and cannot carry its nearest false neighbour.

The hints are run alone, without the search for counterexamples, which would hide an unsound one.
"""

import pytest
from sympy import Abs, Piecewise, atan, exp, log, oo, sin, sqrt

from derivations import (
    Derivation,
    Eq,
    Ge,
    Gt,
    InputError,
    cases,
    chain,
    differentiate,
    have,
    let,
    limit,
    squeeze,
    use,
)
from derivations.checking.hinted import Guide
from symbolic.core.budget import budget


@pytest.fixture
def d():
    return Derivation("Hints")


def carried(d, statement, by, assuming=()):
    claim = d.claim(f"claim-{len(d.claims)}", statement, by=by, assuming=assuming)
    guide = Guide(claim.hints, {id: d.claims[id] for id in claim.lemmas})
    with budget(3):
        return guide.prove(claim.assertion.goal) is not None
    return False


def test_use_keeps_the_lemmas_domain_and_hypotheses(d):
    x, y = d.symbols("x", "(0, oo)"), d.symbols("y")
    cube = d.claim("cube", x**3 > 0)
    square = d.claim("square", x**2 > x, assuming=x > 1)
    assert carried(d, y**3 > 0, use(cube, {x: y}), y > 0)
    assert not carried(d, y**3 > 0, use(cube, {x: y}), y >= 0)
    assert not carried(d, x**2 > x, square, x >= 1)
    assert not carried(d, y**2 > y, use(square, every=x), y > 0)


def test_use_needs_its_arguments_to_have_values(d):
    x, y = d.symbols("x y")
    lemma = d.claim("lemma", Ge(x**2, 0))
    assert not carried(d, y > 0, use(lemma, {x: log(y)}))
    assert not carried(d, y >= 0, use(lemma, {x: sqrt(y)}))


def test_a_formula_for_a_function_must_have_its_properties_and_be_smooth(d):
    x = d.symbols("x")
    f = d.function("f", x, where=lambda f: f.diff(x) > 0)
    lemma = d.claim("lemma", f(1) > f(-1))
    assert carried(d, Gt(exp(1), exp(-1)), use(lemma, {f: exp(x)}))
    assert not carried(d, Gt(exp(-1), exp(1)), use(lemma, {f: exp(-x)}))
    assert not carried(d, Gt(-1, 1), use(lemma, {f: -1 / x}))
    assert not carried(d, Gt(-4, -1), use(lemma, {f: Piecewise((x, x < 0), (x - 5, True))}))


def test_have_and_chain_prove_their_steps(d):
    x = d.symbols("x", "[0, oo)")
    assert carried(d, exp(x) > x, chain(exp(x), ">=", 1 + x, ">", x))
    assert not carried(d, exp(x) > 1 + x, chain(exp(x), ">=", 1 + x + x**2 / 2, ">", 1 + x))
    assert not carried(d, x > 0, have(x > 0))


def test_a_step_must_have_a_value(d):
    x = d.symbols("x")
    assert not carried(d, x > 0, have(log(x) < x))
    assert not carried(d, x > 0, cases(log(x) > 0, log(x) <= 0))


def test_cases_cover_the_point_left_out(d):
    x = d.symbols("x")
    assert carried(d, Ge(Abs(x), x), cases(x > 0, x < 0))
    assert not carried(d, x**2 > 0, cases(x > 0, x < 0))


def test_let_must_reach_every_point(d):
    x, t, u = d.symbols("x"), d.symbols("t", "(0, oo)"), d.symbols("u")
    assert carried(d, exp(x) + exp(-x) >= 2, let({t: exp(x)}, so={x: log(t)}))
    assert not carried(d, x**2 > 0, let({t: x**2}, forget=True))
    assert not carried(d, x >= 0, let({u: Abs(x)}, so={x: Abs(u)}))
    assert not carried(d, Eq(u, x), let({u: x}))


def test_differentiate_needs_the_start_the_slope_and_the_side(d):
    x, y = d.symbols("x", "(0, oo)"), d.symbols("y", "[0, oo)")
    assert carried(d, atan(x) < x, differentiate(x, start=0))
    assert not carried(d, atan(x) + 1e-30 < x, differentiate(x, start=0))
    assert not carried(d, atan(y) < y, differentiate(y, start=0))
    assert not carried(d, log(x) > 0, differentiate(x, start=1))
    assert not carried(d, exp(-x) < 0.5, differentiate(x, start=oo))


def test_differentiate_does_not_cross_a_pole_a_jump_or_a_gap(d):
    x = d.symbols("x", "(0, oo)")
    start = differentiate(x, start=0)
    assert not carried(d, 1 / (1 - x) > 1, start, x > 2)
    assert not carried(d, Piecewise((x, x < 1), (x - 5, True)) > 0, start)
    assert not carried(d, x**2 - 2 * x > 0, start, x > 1)


def test_squeeze_needs_both_bounds_and_one_limit(d):
    x = d.symbols("x")
    wave = limit(sin(x) / x, x, oo)
    assert carried(d, Eq(wave, 0), squeeze(-1 / x, 1 / x, where=x > 1))
    assert not carried(d, Eq(wave, 1), squeeze(-1 / x, 1 + 1 / x, where=x > 1))
    assert not carried(d, Eq(limit(sin(x), x, oo), 0), squeeze(-1 / x, 1 / x, where=x > 1))
    assert not carried(d, Eq(limit(sin(x), x, oo), 0), squeeze(0, 0, where=Eq(x, 0)))


def test_a_false_lemma_is_not_used(d, verdicts):
    x = d.symbols("x")
    f = d.function("f", x)
    d.claim("user", f(2) > 0, by=use(d.claim("lemma", f > 0), {x: 2}))
    assert "proved" not in verdicts(d).values()


def test_a_claim_at_points_is_no_lemma(d):
    x = d.symbols("x")
    assert not carried(d, x > 0, d.claim("here", x > 0, at={x: 1}))


def test_circular_and_foreign_claims_are_refused(d):
    x = d.symbols("x")
    for by in ("self", use("later"), have(x > 0, by="self")):
        with pytest.raises(InputError, match="not an earlier claim"):
            d.claim("self", x > 0, by=by)
    other = Derivation("Other")
    d.claim("shared", x > 0)
    with pytest.raises(InputError, match="not an earlier claim"):
        d.claim("user", x > 0, by=other.claim("shared", other.symbols("x", "(0, 1)") > 0))
