"""Each route proves a true claim about sums, and does not prove its nearest false neighbour."""

import pytest
from sympy import Derivative, Integral, Max, Piecewise, Rational, exp, log, oo, sign, sqrt

from derivations import Eq, Ge, Gt, Le, Lt, Ne, Phi, phi
from derivations.proving.strategy import Strategy
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import POSITIVE, UNIT, Domain
from symbolic.core.goal import Goal
from symbolic.core.logic import Fails, ForAll, HasValue
from symbolic.core.shapes import Limit, Monotone, RootCount
from symbolic.core.sums import Each, Entry, Total, with_lists

w, p, r = (Entry(name, real=True) for name in "wpr")
x, c = map(real_symbol, "xc")
DOMAINS = {w: Domain(Rational(0), low_closed=True), p: UNIT, c: POSITIVE}
HALF = Rational(1, 2)
shares, held, mean = Eq(Total(w), 1), Gt(Total(w), 0), Total(w * r)
level = Root.define("level", Total(w * Phi(x + r)) - Total(w * p), x, -oo, oo)


def proves(claim, *hypotheses, seconds=5):
    with budget(seconds):
        return Strategy().prove(Goal(claim, DOMAINS, hypotheses)) is not None
    return False


# A name; a true claim with its hypotheses; and a false one.
NEIGHBOURS = {
    "linearity": (
        [Eq(Total(c * w * (r + x)), c * mean + c * x * Total(w))],
        [Eq(Total(w * r), Total(w) * Total(r))],
    ),
    "a constant is summed n times": (
        [Eq(Total(r + x), Total(r) + x * Total(1))],
        [Eq(Total(r + x), Total(r) + x)],
    ),
    "an exponential": (
        [Eq(Total(exp(r + x)), exp(x) * Total(exp(r)))],
        [Eq(Total(exp(r * x)), exp(x) * Total(exp(r)))],
    ),
    "an inner sum": (
        [Eq(Total(w * (r - mean) ** 2), Total(w * r**2) - mean**2), shares],
        [Eq(Total(w * (r - mean) ** 2), Total(w * r**2) - mean**2), held],
    ),
    "an identity in each term": (
        [Eq(Total(w * Phi(r)) + Total(w * Phi(-r)), 1), shares],
        [Eq(Total(w * Phi(r)) + Total(w * Phi(-r)), 1), held],
    ),
    "a positive total": ([Gt(Total(w * p), 0), held], [Gt(Total(w * p), 0)]),
    "a weight that is no factor": ([Gt(Total(log(1 + w)), 0), held], [Gt(Total(log(1 + w * r**2)), 0), held]),
    "a total of mixed signs": ([Gt(Total(r**2), 0), Gt(Total(r), 0)], [Gt(Total(r * p), 0), Gt(Total(r), 0)]),
    "not zero": ([Ne(Total(-p), 0)], [Ne(Total(r), 0), Each(Ne(r, 0))]),
    "a mean": ([Lt(Total(w * p) / Total(w), 1), held], [Lt(Total(w * p), 1), held]),
    "a product of sums": ([Lt(Total(w * p) ** 2, Total(w * p)), shares], [Lt(Total(p) ** 2, Total(p))]),
    "a completed square": (
        [Ge(Total(r * p + c * p**2 / 2), -Total(r**2) / (2 * c))],
        [Gt(Total(r * p + c * p**2 / 2), -Total(r**2) / (2 * c))],
    ),
    "Cauchy-Schwarz": (
        [Le(mean**2, Total(w) * Total(w * r**2))],
        [Le(Total(p * r) ** 2, Total(r) * Total(r * p**2))],
    ),
    "concentration": ([Ge(Total(w**2) * Total(1), 1), shares], [Gt(Total(w**2) * Total(1), 1), shares]),
    "every entry": ([Gt(mean, x), shares, Each(Gt(r, x))], [Gt(mean, x), shares, Gt(r, x)]),
    "a hypothesis in a product": (
        [Gt(mean**3, c**3), shares, Each(Gt(r, c))],
        [Gt(mean**3, c**3), shares, Each(Ge(r, c))],
    ),
    "one entry's value": ([Eq(mean, 2), shares, Each(Eq(r, 2))], [Eq(mean, 2), shares, Eq(r, 2)]),
    "an alternative": ([Le(p, HALF) | Gt(Total(p), HALF)], [Le(r, 0) | Gt(Total(r), 0)]),
    "a term and its sum": ([Le(w, 1), shares], [Le(r, 1), Eq(Total(r), 1)]),
    "each": ([Each(Gt(r, 0)), Each(Gt(r, c))], [Each(Gt(r, 0)), Gt(r, c)]),
    "some": ([Gt(Total(w), 0), Fails(Each(Eq(w, 0)))], [Each(Gt(w, 0)), Fails(Each(Eq(w, 0)))]),
    "not each": ([Fails(Each(Lt(r, mean))), shares], [Fails(Each(Le(r, mean))), shares]),
    "a lemma about a sum": (
        [Ge(Total((r - p) ** 2), 0), ForAll(Ge(Total((r - x) ** 2), c), x)],
        [Ge(Total((r - p) ** 2), c), ForAll(Ge(Total((r - x) ** 2), c), x)],
    ),
    "a guarded sum": (
        [Ge(Total(sqrt(r)), 0), Each(Ge(r, 0))],
        [Ge(x + Piecewise((Total(sqrt(x * p)), x > 1), (0, True)), 0)],
    ),
    "a limit": (
        [Eq(Limit(Total(w * Phi(p * x)), x, oo), 1), shares],
        [Eq(Limit(Total(w * Phi(r * x)), x, oo), 1), shares, Gt(r, 0)],
    ),
    "an integral": (
        [Eq(Integral(Total(w * (r + p * x)) * phi(x), (x, -oo, oo)), mean)],
        [Eq(Integral(Total(w * (r + p * x**2)) * phi(x), (x, -oo, oo)), mean)],
    ),
    "convergence": (
        [HasValue(Integral(Total(exp(-p * x)), (x, 0, oo)))],
        [HasValue(Integral(Total(exp(-w * x)), (x, 0, oo))), held],
    ),
    "a derivative": (
        [Eq(Derivative(Total(w * exp(r * x)), x), Total(w * r * exp(r * x)))],
        [Eq(Derivative(Total(w * exp(r * x)), x), mean * Total(exp(r * x)))],
    ),
    "monotone": (
        [Monotone(Total(w * Phi(x + r)), x, -oo, oo, "<"), held],
        [Monotone(Total(w * Phi(x + r)), x, -oo, oo, "<")],
    ),
    "a root exists": (
        [HasValue(level), held],
        [HasValue(Root.define("level", Total(w * Phi(x + r)) - Total(p), x, -oo, oo)), held],
    ),
    "terms that all rise": (
        [Monotone(Total(w * Max(x, r)), x, -oo, oo, "<=")],
        [Monotone(Total(r * Max(x, p)), x, -oo, oo, "<=")],
    ),
    "terms that each have a root": (
        [RootCount(Total(w * (exp(x) - p)), x, -oo, oo, 1, 1), held],
        [RootCount(Total(w * (exp(x) - r)), x, -oo, oo, 1, 1), held],
    ),
    "terms that jump over zero": (
        [RootCount(Total(x + r), x, -oo, oo, 1, 1)],
        [RootCount(Total(x + r + sign(x + r)), x, -oo, oo, 1, 1)],
    ),
    "a known root": (
        [Eq(level, x), held, HasValue(level), Each(Eq(p, Phi(x + r)))],
        [Eq(level, x), held, HasValue(level), Eq(p, Phi(x + r))],
    ),
    "a root solves its equation": (
        [Eq(Total(w * (Phi(level + r) - p)), 0), held, HasValue(level)],
        [Eq(Phi(level + r), p), held, HasValue(level)],
    ),
    "a root moves": (
        [Ge(level.diff(p), 0), held, HasValue(level)],
        [Gt(level.diff(p), 0), held, HasValue(level)],
    ),
}


@pytest.mark.parametrize("name", NEIGHBOURS)
def test_the_true_claim_is_proved(name):
    assert proves(*NEIGHBOURS[name][0])


@pytest.mark.parametrize("name", NEIGHBOURS)
def test_its_false_neighbour_is_not(name):
    assert not proves(*NEIGHBOURS[name][1], seconds=0.4)


def test_an_entry_does_not_move_inside_its_own_sum():
    # It holds of lists whose entries are all equal.
    assert not proves(ForAll(Eq(Total(w * r), r * Total(w)), r))


def test_the_derivative_in_one_entry_passes_through_inner_sums():
    first, second = map(real_symbol, ("first", "second"))
    lists = {w: (2, 3), r: (first, second)}
    spread = Total(w * (r - mean) ** 3)
    slope = with_lists(spread.diff(r), lists).subs({w: 2, r: first})
    assert (slope - with_lists(spread, lists).diff(first)).expand() == 0
