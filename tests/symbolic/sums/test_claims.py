"""What is said of the i-th entry is never taken to be said of all: in hints, definedness and the search."""

import math

import pytest
from sympy import exp, log, sqrt

from derivations import (
    Derivation,
    DomainError,
    Eq,
    Implies,
    InputError,
    Phi,
    cases,
    differentiate,
    have,
    let,
    total,
    use,
)
from derivations.checking.hinted import Guide
from symbolic.core.budget import budget

SECONDS = 2


@pytest.fixture
def d():
    return Derivation("Lists")


def test_a_sum_needs_every_term_to_have_a_value(d, verdicts):
    r = d.lists("r")
    d.claim("all", total(sqrt(r)) >= 0, assuming=r > 0)
    d.claim("one", Implies(r > 0, total(sqrt(r)) >= 0))
    assert verdicts(d, SECONDS) == {"all": "proved", "one": "undefined"}


def test_the_search_meets_a_hypothesis_at_every_entry(d, verdicts):
    r = d.lists("r")
    d.claim("true", total(r) > 1, assuming=r > 1)
    d.claim("false", total(r) < 2, assuming=r < 1)
    d.claim("one entry", Implies(r > 1, total(r) > 1))
    assert verdicts(d, SECONDS) == {"true": "proved", "false": "refuted", "one entry": "refuted"}


def test_a_step_about_entries_holds_for_all_of_them(d, verdicts):
    w, r = d.lists("w", "[0, oo)"), d.lists("r")
    mean = total(w * r)
    tangent = have(exp(r) >= exp(mean) * (1 + r - mean))
    d.claim("jensen", total(w * exp(r)) >= exp(mean), assuming=Eq(total(w), 1), by=tangent)
    assert verdicts(d, 10) == {"jensen": "proved"}


def proved_by_hints(claim, *lemmas):
    """Whether the hints alone carry it, with no search for a counterexample first."""
    with budget(SECONDS):
        return (
            Guide(claim.hints, {lemma.id: lemma for lemma in lemmas}).prove(claim.assertion.goal) is not None
        )
    return False


def test_a_step_inside_a_case_holds_of_that_entry_alone(d):
    r = d.lists("r")
    split = cases((r > 1, have(r > 0)))
    assert proved_by_hints(d.claim("true", Implies(r > 1, r + total(r**2) > 0), by=split))
    assert not proved_by_hints(d.claim("false", Implies(r > 1, total(r) > 0), by=split))


def test_a_lemma_about_numbers_applies_to_each_entry(d):
    x, r = d.symbols("x", "(0, oo)"), d.lists("r")
    lemma = d.claim("lemma", log(x) <= x - 1)
    bound = total(log(r)) <= total(r - 1)
    assert proved_by_hints(d.claim("true", bound, assuming=r > 0, by=use(lemma, {x: r})), lemma)
    assert not proved_by_hints(d.claim("false", total(r) > 0, by=cases((r > 0, use(lemma, {x: r})))), lemma)


def test_a_lemma_about_lists_needs_its_domain_at_every_entry(d):
    w, r = d.lists("w", "(0, oo)"), d.lists("r")
    lemma = d.claim("lemma", total(w) > 0)
    at_r = use(lemma, {w: r})
    assert proved_by_hints(d.claim("true", total(r) > 0, assuming=r > 0, by=at_r), lemma)
    assert not proved_by_hints(d.claim("false", Implies(r > 0, total(r) > 0), by=at_r), lemma)
    assert not proved_by_hints(d.claim("unbound", total(r) > 0, by=lemma), lemma)


def test_an_entry_cannot_stand_for_a_symbol_inside_a_sum(d):
    x, r = d.symbols("x"), d.lists("r")
    lemma = d.claim("lemma", Eq(total(x * r), x * total(r)))
    assert not proved_by_hints(d.claim("false", Eq(total(r**2), r * total(r)), by=use(lemma, {x: r})), lemma)


def test_other_hints_leave_entries_beside_a_sum_alone(d):
    x, r = d.symbols("x"), d.lists("r")
    assert not proved_by_hints(d.claim("let", Eq(total(r), r * total(1)), by=let({x: r})))
    assert not proved_by_hints(d.claim("slope", r > total(1), assuming=r > 1, by=differentiate(r, start=1)))


def test_an_entry_cannot_move_inside_its_sum(d):
    r = d.lists("r")
    with pytest.raises(InputError, match="cannot move inside a sum"):
        d.claim("rises", d.increasing(total(r), r))


def test_a_root_follows_a_symbol_that_moves_a_whole_list(d):
    (x, shift), r = d.symbols("x shift"), d.lists("r")
    centre = d.implicit("centre", total(Phi(x - r) - Phi(r - x)), x)
    d.define("slope", centre.subs(r, r + shift).diff(shift))
    assert abs(d["slope"].evaluate(shift=1, r=[0, 1, 3]) - 1) < 1e-12


def test_a_root_passes_its_hypotheses_on_every_entry_to_its_quantity(d):
    x, r = d.symbols("x"), d.lists("r")
    d.implicit("growth", total(exp(x) - r), x, assuming=r > 0)
    for evaluate in (d["growth"].evaluate, d["growth"].numpy()):
        assert float(evaluate(r=[1, 3])) == pytest.approx(math.log(2))
        with pytest.raises(DomainError):
            evaluate(r=[-1, 5])
