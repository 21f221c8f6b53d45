from itertools import combinations

import pytest
from sympy import Matrix, Piecewise, exp, log, oo, sqrt

from derivations.proving.strategy import Strategy
from numeric.balls import truth
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import real_symbol
from symbolic.core.domain import POSITIVE, REAL, UNIT, between
from symbolic.core.goal import Goal
from symbolic.core.logic import FALSE, AllOf, Compare, Fails, ForAll, HasValue, implies
from symbolic.core.shapes import Limit, Monotone, RootCount
from symbolic.signs import candidate_points
from symbolic.signs.atoms.method import prove_by_atoms
from symbolic.signs.atoms.products import prove_by_products
from symbolic.signs.squares import prove_by_squares

a, b, t, x, y = map(real_symbol, "abtxy")
f = Unspecified.declare("f", {t: REAL})


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("exp(x) < exp(y) | | x < y", "exp(x) < exp(y) | | x <= y"),
        ("x^k < y^k | x y k: + | x < y", "x^k < y^k | x y: +; k: 0+ | x < y"),
        ("x^a < x | x: (1, oo) | a < 1", "x^a < x | x: [1, oo) | a < 1"),
        ("S <= K*exp(-r) | S K: + | r + log(S/K) <= 0", "S < K*exp(-r) | S K: + | r + log(S/K) <= 0"),
        (
            "log(a) + 2*log(b) < log(c) | a b c: + | a*b^2 < c",
            "log(a) + 2*log(b) < log(c) | a b c: + | a*b < c",
        ),
        ("Phi(x) + Phi(y) > 1 | | x + y > 0", "Phi(x) + Phi(y) > 1 | | x + y >= 0"),
        ("Phi_inv(p) < x | p: unit | p < Phi(x)", "Phi_inv(p) < x | p: unit | p <= Phi(x)"),
        ("Psi(x - a) < Psi(x) | a: +", "Psi(x - a) < Psi(x) | a: 0+"),
        ("Phi2(x, y, r) < Phi(y) | r: unit", "Phi2(x, y, r) > Phi(x)*Phi(y) | r: [0, 1)"),
        ("exp(x + y) < 21 | | x < 1; y < 2", "exp(x + y) < 20 | | x < 1; y < 2"),
        ("cos(x) > 0 | x: [0, 1.57]", "cos(x) > 0 | x: [0, 1.571]"),
        ("abs(x - y) <= abs(x) + abs(y)", "abs(x - y) < abs(x) + abs(y) | | x != 0"),
        ("x <= 0 or log(x) < x", "x <= 0 or log(x) < x - 1"),
        ("x < 0 or y < 0 or sqrt(x*y) <= (x + y)/2", "(x >= 0 and sqrt(x) >= 0) or x > -1"),
        ("(x != 0 and 1/x > 0) or x <= 0", "(x != 0 and 1/x != 0) or y > 0"),
        ("(x > 0 and exp(y + log(x)) > 0) or x <= 0", "(x > 0 and exp(y + log(x)) > 0) or exp(y) < 0"),
        ("0 > 1 | x: + | exp(x) < 1", "0 > 1 | x: 0+ | exp(x) <= 1"),
        ("y > 0 | | x^2 < 0", "y > 0 | | x^2 <= 0"),
    ],
)
def test_facts_about_atoms(true, false, proves, is_fooled):
    assert proves(true, prove_by_atoms)
    assert not is_fooled(false, prove_by_atoms)


def everywhere(formula, low=-oo, high=oo):
    return ForAll(implies(between(t, low, high), formula), t)


def test_a_universal_hypothesis_holds_only_on_its_range(proves, is_fooled):
    positive = (everywhere(Compare(f, ">", 0), 0, 1),)
    assert proves(Goal(Compare(f(x**2) + f(1 - x), ">", 0), {x: UNIT}, positive), prove_by_atoms)
    assert not is_fooled(Goal(Compare(f(2 * x), ">", 0), {x: UNIT}, positive))


def test_an_instance_is_never_taken_at_a_term_with_no_value(is_fooled):
    hypotheses = (
        ForAll(Compare(f * 0 + exp(t), ">", 0), t),
        implies(Compare(x, ">", 0), Compare(exp(log(x) + y), ">", y)),
    )
    assert not is_fooled(Goal(Compare(x, ">", 0), {}, hypotheses))


def test_a_slope_orders_values(proves, is_fooled):
    hypotheses = (everywhere(Compare(f.diff(t), "<", 0), 0, 1), Compare(x, "<", y))
    claim = Compare(f(x), ">", f(y))
    assert proves(Goal(claim, {x: UNIT, y: UNIT}, hypotheses), prove_by_atoms)
    assert not is_fooled(Goal(claim, {x: UNIT, y: POSITIVE}, hypotheses))


def test_concavity_gives_the_tangent_and_the_chord(proves, is_fooled):
    concave = (everywhere(Compare(f.diff(t, 2), "<=", 0)),)
    tangent = f(y) + f.diff(t)(y) * (x - y)
    assert proves(Goal(Compare(f(x), "<=", tangent), {}, concave))
    assert proves(Goal(Compare(f(a * x + (1 - a) * y), ">=", a * f(x) + (1 - a) * f(y)), {a: UNIT}, concave))
    assert not is_fooled(Goal(Compare(f(x), "<", tangent), {}, (*concave, Compare(x, "<", y))))


def test_a_monotone_hypothesis_orders_values(proves, is_fooled):
    hypotheses = (Monotone((1 - t) * f, t, 0, 1, ">"), Compare(x, "<", y))
    claim = Compare((1 - x) * f(x), ">", (1 - y) * f(y))
    assert proves(Goal(claim, {x: UNIT, y: UNIT}, hypotheses), prove_by_atoms)
    assert not is_fooled(Goal(claim, {y: UNIT}, hypotheses), prove_by_atoms)


def test_a_lemma_over_several_variables_says_that_a_root_exists(proves, is_fooled):
    root = Root.define("k", f(t) * a - b, t, 0, oo)
    lemma = ForAll(ForAll(implies(Compare(a, ">", b), HasValue(root)), a), b)
    assert proves(Goal(HasValue(root(x + 1, x)), {}, (lemma,)), prove_by_atoms)
    assert proves(Goal(root(x + 1, x).problem, {}, (HasValue(root(x + 1, x)),)), prove_by_atoms)
    assert not is_fooled(Goal(HasValue(root(x, x)), {}, (lemma,)), prove_by_atoms)


def test_a_root_that_may_not_exist_says_nothing(is_fooled):
    root = Root.define("k", t**2 - a, t, 0, oo)
    guarded = implies(Compare(a, ">", 0), Compare(root, ">", 0))
    assert not is_fooled(Goal(Compare(a, ">=", 0), {}, (guarded,)))
    assert not is_fooled(Goal(HasValue(root), {}, (guarded,)))


def test_opaque_formulas_match_up_to_their_bound_variable(proves, is_fooled):
    once = RootCount(f, t, 0, 1, 1, 1)
    assert proves(Goal(RootCount(f(x), x, 0, 1, 1, 1), {}, (once,)), prove_by_atoms)
    assert proves(Goal(FALSE, {}, (once, Fails(RootCount(f(x), x, 0, 1, 1, 1)))), prove_by_atoms)
    assert not is_fooled(Goal(RootCount(f, t, 0, 2, 1, 1), {}, (once,)), prove_by_atoms)


def test_a_limit_is_not_taken_for_a_number(is_fooled):
    limit = Limit(f, t, oo)
    assert not is_fooled(Goal(Compare(limit, "<", limit + 1)), prove_by_atoms)
    assert not is_fooled(Goal(Compare(limit, "<", oo)), prove_by_atoms)


def test_a_branch_need_not_have_a_value_elsewhere(proves, is_fooled):
    value = Piecewise((sqrt(x), x > 0), (1, True))
    assert proves(Goal(Compare(value, ">", 0)), prove_by_atoms)
    assert not is_fooled(Goal(Compare(value * x, ">=", 0)))


def test_irrelevant_hypotheses_are_not_cited():
    others = [real_symbol(f"u{n}") for n in range(12)]
    noise = [Compare(u**3 * v - exp(u * v), ">", v**2 - 50) for u, v in zip(others, others[1:], strict=False)]
    goal = Goal(Compare(x * y, ">", a * y), {y: POSITIVE}, (*noise, Compare(x, ">", b), Compare(b, ">", a)))
    proof = Strategy().prove_quickly(goal)
    assert not any(step.statement.has(*others) for _, step in proof.walk() if step.statement is not None)


def test_a_hundred_variables_tied_by_equalities(proves, is_fooled):
    levels, rates = ([real_symbol(f"{stem}{n}") for n in range(50)] for stem in "kr")
    growth = [
        Compare(later, "==", k * (1 + r)) for k, later, r in zip(levels, levels[1:], rates, strict=False)
    ]
    hypotheses = (*growth, *(Compare(r, ">", -1) for r in rates))
    claim = Compare(levels[-1] * levels[0], ">=", 0)
    assert proves(Goal(claim, {}, hypotheses))
    assert not is_fooled(Goal(claim, {}, hypotheses[:-10]))


def gram_constraints(size):
    gram = Matrix(size, size, lambda i, j: real_symbol(f"g{min(i, j)}{max(i, j)}"))
    subsets = (rows for n in range(1, size + 1) for rows in combinations(range(size), n))
    return gram, tuple(
        Compare(gram.extract(rows, rows).det(method="berkowitz").expand(), ">=", 0) for rows in subsets
    )


def test_inner_products_of_vectors(proves, is_fooled):
    gram, constraints = gram_constraints(4)
    square = gram[0, 0] + gram[1, 1] + gram[2, 2] + 2 * (gram[0, 1] - gram[0, 2] - gram[1, 2])
    assert proves(Goal(Compare(square, ">=", 0), {}, constraints), prove_by_squares)
    assert not is_fooled(Goal(Compare(square, ">", 0), {}, constraints), prove_by_squares)


def test_a_bordered_hessian(proves, is_fooled):
    """Quasi-concavity and constant returns to scale give concavity."""
    hessian, _ = gram_constraints(4)
    slopes, inputs = (Matrix([real_symbol(f"{stem}{n}") for n in range(4)]) for stem in "fx")
    bordered = Matrix([[0, *slopes]]).col_join(slopes.row_join(hessian))
    minors = [(-1) ** n * bordered[: n + 1, : n + 1].det(method="berkowitz").expand() for n in (2, 3, 4)]
    hypotheses = (*(Compare(row, "==", 0) for row in hessian * inputs), *(Compare(m, ">", 0) for m in minors))
    domains, claim = dict.fromkeys([*slopes, *inputs], POSITIVE), Compare(hessian[3, 3], "<", 0)
    assert proves(Goal(claim, domains, hypotheses), prove_by_squares)
    assert not is_fooled(Goal(claim, domains, hypotheses[:-1]), prove_by_squares)


def test_products_of_hypotheses(proves, is_fooled):
    given = "| | x > y; a > b; u == v + 1"
    assert proves("x*a + y*b + u*t > x*b + y*a + v*t + t" + given, prove_by_products)
    assert not is_fooled("x*a + y*b + u*t > x*b + y*a + v*t + t + 10^(-30)" + given, prove_by_products)


def test_candidate_points_are_rational_and_break_the_claim(goal_of):
    gram, constraints = gram_constraints(4)
    goals = [
        Goal(Compare(gram[0, 1] * gram[1, 2] * gram[0, 2], ">=", 0), {}, constraints),
        goal_of("x + y > z | z: + | x^2 + y^2 == z^2*2; a*x == y + 3; a > 7"),
        goal_of("sqrt(x) < y | x y: +"),
    ]
    for goal in goals:
        failure = AllOf(*goal.hypotheses, goal.claim.negated())
        assert any(truth(failure, point) for point in candidate_points(goal, Strategy()))
