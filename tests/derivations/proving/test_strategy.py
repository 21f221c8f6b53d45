import pytest
from sympy import S, exp, log, sin

from derivations.proving import strategy
from derivations.proving.methods import Entry as Listed
from derivations.proving.strategy import RAISE, Strategy
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget, checkpoint, time_left
from symbolic.core.domain import POSITIVE
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import FALSE, Compare, ForAll, implies
from symbolic.core.sums import Entry, Total

x, y = real_symbol("x"), real_symbol("y")
BEYOND_THE_QUICK_METHODS = Goal(Compare(exp(x), ">", 1 + x + x**2 / 2 + x**3 / 6), {x: POSITIVE})


def test_it_needs_no_budget():
    prover = Strategy()
    assert prover.prove_quickly(BEYOND_THE_QUICK_METHODS) is None
    assert prover.prove(BEYOND_THE_QUICK_METHODS).statement == BEYOND_THE_QUICK_METHODS.claim
    assert time_left() == float("inf")


def test_a_bound_variable_is_not_the_symbol_of_the_same_name():
    claim = ForAll(Compare(x, ">", 0), x)
    assert Strategy().prove(Goal(claim, {x: POSITIVE})) is None
    assert Strategy().prove(Goal(claim, {}, (Compare(x, ">", 0),))) is None
    assert Strategy().prove(
        Goal(ForAll(implies(Compare(x, ">", y), Compare(log(x), "<", x)), x), {y: POSITIVE})
    )


def test_a_disjunction_may_need_cases():
    assert Strategy().prove_quickly(Goal(Compare(exp(x), ">", 1) | Compare(x, "<=", 0)))
    assert Strategy().prove(Goal(Compare(exp(x), ">", 1) | Compare(x, "<", 0))) is None


def test_a_case_about_one_entry_is_not_assumed_of_the_whole_list():
    entry = Entry("p", real=True)
    with budget(2):
        assert Strategy().prove(Goal(Compare(entry, "<=", 0) | Compare(Total(entry), ">", 0))) is None


def test_it_remembers_the_part_that_failed():
    prover, false = Strategy(), Compare(sin(x), ">", 0)
    assert prover.prove(Goal(Compare(exp(x), ">", 0) & false)) is None
    assert prover.left.claim == false


def test_contradictory_hypotheses_prove_falsehood():
    assert Strategy().prove(Goal(FALSE, {}, (Compare(exp(x), "<", x),)))
    assert Strategy().prove(Goal(FALSE, {x: POSITIVE}, (Compare(exp(x), "<", 1 + x + x**2 / 2),)))
    assert Strategy().prove(Goal(FALSE, {}, (Compare(exp(x), "<=", x + 1),))) is None


def with_methods(monkeypatch, *methods):
    monkeypatch.setattr(strategy, "THOROUGH", [Listed(method, 0.05) for method in methods])


def test_a_crash_is_a_failure_unless_asked_otherwise(monkeypatch):
    with_methods(monkeypatch, lambda goal, prover: 1 / 0, lambda goal, prover: Step("second"))
    monkeypatch.delenv(RAISE, raising=False)
    assert Strategy().prove(BEYOND_THE_QUICK_METHODS).reason == "second"
    monkeypatch.setenv(RAISE, "1")
    with pytest.raises(ZeroDivisionError):
        Strategy().prove(BEYOND_THE_QUICK_METHODS)


def test_a_method_that_hangs_leaves_time_for_the_next(monkeypatch):
    def hang(goal, prover):
        while True:
            checkpoint()

    with_methods(monkeypatch, hang, lambda goal, prover: Step("second"))
    assert Strategy().prove(BEYOND_THE_QUICK_METHODS).reason == "second"


def test_a_goal_cannot_rest_on_itself(monkeypatch):
    with_methods(monkeypatch, lambda goal, prover: prover.prove(goal))
    assert Strategy().prove(BEYOND_THE_QUICK_METHODS) is None


def test_endless_subgoals_are_cut_off(monkeypatch):
    def restate(goal, prover):
        return prover.prove(goal.asking(Compare(S(2) * goal.claim.left, ">", 2 * goal.claim.right)))

    with_methods(monkeypatch, restate)
    assert Strategy().prove(BEYOND_THE_QUICK_METHODS) is None
