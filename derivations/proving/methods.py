"""The table of proof methods, in the order in which they are tried."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Derivative, Integral

from numeric.intervals import prove_by_intervals
from numeric.isolated_roots import prove_by_isolation
from symbolic.algebra.trees import is_rational_function, symbols_of
from symbolic.algebra.variables import prove_by_new_variable, prove_by_quantile, prove_by_substitution
from symbolic.core.applied import Root, Unspecified
from symbolic.core.goal import Goal, Method
from symbolic.core.logic import Compare, leaves
from symbolic.core.shapes import Eventually, Limit, Monotone
from symbolic.core.special import Phi_inv
from symbolic.integrals import prove_integrals
from symbolic.limits import prove_limits
from symbolic.shapes import prove_shapes
from symbolic.signs.atoms.method import prove_by_atoms, prove_by_atoms_at_length, prove_by_atoms_quickly
from symbolic.signs.atoms.products import prove_by_products
from symbolic.signs.cases import prove_by_alternatives, prove_by_branches, prove_by_closed_ends
from symbolic.signs.reductions import prove_by_factors, prove_by_inverting, prove_by_squaring, prove_nonzero
from symbolic.signs.slopes.method import prove_by_slopes, prove_by_slopes_at_length
from symbolic.signs.squares import prove_by_squares
from symbolic.sums import holds_sums, prove_sums, prove_sums_quickly


@dataclass(frozen=True)
class Entry:
    method: Method
    seconds: float
    """The processor time of its first turn."""
    share: float = 0.5
    """The most that a turn may take of the time left."""
    suits: Callable[[Goal], bool] = lambda goal: True
    reduces: bool = False
    """Whether its subgoals are the claim in another form, and so worth showing when they fail."""


def _mentions(*kinds: type) -> Callable[[Goal], bool]:
    return lambda goal: any(formula.has(*kinds) for formula in (goal.claim, *goal.hypotheses))


def _compares_root(goal: Goal) -> bool:
    return isinstance(goal.claim, Compare) and _mentions(Root, Monotone)(goal)


def _is_plainly_eventual(goal: Goal) -> bool:
    return isinstance(goal.claim, Eventually) and not goal.claim.has(Unspecified, Root, Integral)


def _is_polynomial(goal: Goal) -> bool:
    parts = [leaf for formula in (goal.claim, *goal.hypotheses) for leaf in leaves(formula)]
    return all(isinstance(part, Compare) and is_rational_function(part) for part in parts)


def is_large_polynomial(goal: Goal) -> bool:
    return _is_polynomial(goal) and len(goal.symbols) > 5


def _is_transcendental(goal: Goal) -> bool:
    return not _is_polynomial(goal)


def _is_bounded(goal: Goal) -> bool:
    """Whether intervals are likely to be quick: with one symbol, or a bounded box."""
    domains = [goal.domain(symbol) for symbol in symbols_of(goal.claim)]
    return len(domains) <= 1 or all(domain.low.is_finite and domain.high.is_finite for domain in domains)


QUICK = (
    Entry(prove_limits, 0.3, suits=_is_plainly_eventual),
    Entry(prove_sums_quickly, 1),
    Entry(prove_by_atoms_quickly, 0.6),
)
"""Tried after the signs of terms and the normal form, by `prove_quickly` too."""

THOROUGH = (
    Entry(prove_limits, 20, 0.8, _mentions(Limit, Eventually), reduces=True),
    Entry(prove_sums, 5, 0.5, holds_sums, reduces=True),
    Entry(prove_integrals, 20, 0.8, _mentions(Integral, Derivative), reduces=True),
    Entry(prove_by_isolation, 5),
    Entry(prove_by_intervals, 0.15, 0.3, _is_bounded),
    Entry(prove_by_squares, 0.8, 0.4, _is_polynomial),
    Entry(prove_by_atoms, 0.7, 0.4, _is_polynomial),
    Entry(prove_by_products, 0.5, 0.4, is_large_polynomial),
    Entry(prove_shapes, 20, 0.8, lambda goal: not isinstance(goal.claim, Compare), reduces=True),
    Entry(prove_shapes, 1, 0.5, _compares_root),
    Entry(prove_by_branches, 10, 0.7, reduces=True),
    Entry(prove_nonzero, 10, 0.7),
    Entry(prove_by_substitution, 5, 0.6, _is_transcendental, reduces=True),
    Entry(prove_by_factors, 10, 0.7, reduces=True),
    Entry(prove_by_quantile, 3, 0.6, lambda goal: goal.claim.has(Phi_inv)),
    Entry(prove_by_inverting, 3, 0.7),
    Entry(prove_by_slopes, 2.5, 0.8, lambda goal: not is_large_polynomial(goal)),
    Entry(prove_by_atoms, 0.4, 0.4, _is_transcendental),
    Entry(prove_by_squaring, 1),
    Entry(prove_by_new_variable, 2, 0.6, _is_transcendental),
    Entry(prove_by_alternatives, 5, 0.7),
    Entry(prove_by_slopes_at_length, 1, 0.5, lambda goal: not is_large_polynomial(goal)),
    Entry(prove_shapes, 5, 0.7, lambda goal: isinstance(goal.claim, Compare)),
    Entry(
        prove_by_closed_ends,
        1.5,
        0.5,
        lambda goal: len(symbols_of(goal.claim)) > 1 and _is_transcendental(goal),
    ),
    Entry(prove_by_intervals, 0.4, 0.6),
    Entry(prove_by_products, 0.2, 0.3, lambda goal: not is_large_polynomial(goal)),
    Entry(prove_by_atoms_at_length, 1, 0.8),
)
