"""The proof method for goals that hold sums. It hands the prover goals that hold none."""

from collections.abc import Iterator

from sympy import Expr, S

from symbolic.algebra.trees import is_real_valued
from symbolic.core.budget import budget, time_left
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import FALSE, Compare, Fails
from symbolic.core.sums import Each, is_summing_root, spans_lists
from symbolic.shapes.comparisons import by_known_roots
from symbolic.shapes.curve import Enquiry
from symbolic.shapes.stated import with_root_values
from symbolic.sums.exchange import prove_by_exchange
from symbolic.sums.index import Prove, is_about_an_index, prove_at_an_index
from symbolic.sums.linear import merged
from symbolic.sums.naming import Naming
from symbolic.sums.shapes import prove_by_shapes_of_terms
from symbolic.sums.terms import Terms


def holds_sums(goal: Goal) -> bool:
    return any(map(spans_lists, (goal.claim, *goal.hypotheses)))


def prove_sums_quickly(goal: Goal, prover: Prover) -> Step | None:
    """Linearity, and the signs of sums from their terms."""
    if is_about_an_index(goal):
        return prove_at_an_index(goal, prover.prove_quickly, prover.prove_quickly)
    return _Attempt(goal, prover, prover.prove_quickly).quickly() if holds_sums(goal) else None


def prove_sums(goal: Goal, prover: Prover) -> Step | None:
    """The same with the whole prover, and bounds between sums, and sums under integrals and derivatives."""
    if is_about_an_index(goal):
        return prove_at_an_index(goal, prover.prove, prover.prove_quickly)
    if not holds_sums(goal):
        return None
    if isinstance(goal.claim, Fails) and isinstance(goal.claim.args[0], Each):
        step = prover.prove(goal.assuming(goal.claim.args[0]).asking(FALSE))
        return step and Step("by contradiction", goal.claim, (step,))
    if (
        step := _by_known_root(goal, prover)
        or prove_by_shapes_of_terms(goal, prover)
        or prove_by_exchange(goal, prover)
    ):
        return step
    return _Attempt(goal, prover, prover.prove).thoroughly()


def _by_known_root(goal: Goal, prover: Prover) -> Step | None:
    """Naming a root forgets that it is the only one, so this comes first."""
    claim = goal.claim
    if isinstance(claim, Compare) and claim.op == "==" and any(map(is_summing_root, claim.args)):
        return by_known_roots(with_root_values(goal), Enquiry(prover))
    return None


class _Attempt:
    def __init__(self, goal: Goal, prover: Prover, prove: Prove):
        self._claim, self._prover, self._prove = goal.claim, prover, prove
        self._naming = Naming(goal)
        self._plain = self._naming.named(goal.claim)
        self._terms = Terms(self._naming, prover)
        self._learnt: list[Step] = []

    def quickly(self) -> Step | None:
        if spans_lists(self._plain):
            return None
        is_identity = isinstance(self._claim, Compare) and self._claim.op == "=="
        routes = (self._by_names, self._term_by_term) if is_identity else (self._term_by_term, self._by_names)
        if step := routes[0]() or routes[1]():
            return step
        if is_identity or not spans_lists(self._claim):
            return None
        self._learnt += self._terms.learn_signs()
        return self._by_names() if self._learnt else None

    def thoroughly(self) -> Step | None:
        if spans_lists(self._plain):
            return None
        with budget(0.2 * time_left()):
            self._learnt += self._terms.learn_signs()
        with budget(0.5 * time_left()):
            if step := self._term_by_term():
                return step
        with budget(0.4 * time_left()):
            self._learnt += self._terms.learn_bounds()
        return self._by_names()

    def _by_names(self) -> Step | None:
        # No list is empty, so what holds for every i holds for some.
        return self._concluded(self._prove(self._naming.about_terms(self._plain)))

    def _term_by_term(self) -> Step | None:
        claim = self._claim
        if not isinstance(claim, Compare) or not is_real_valued(claim):
            return None
        term, rest = map(self._naming.named, merged(claim.difference))
        if term == 0 or spans_lists(term):
            return None
        for share in self._shares(rest):
            if step := self._terms.compared(term + share, claim.op, self._prove):
                return self._concluded(step)
        return None

    def _shares(self, rest: Expr) -> Iterator[Expr]:
        """Terms that sum to `rest`: it is shared out by a weight, or equally."""
        if rest == 0:
            yield rest
            return
        for weight in self._terms.weights or (S.One,):
            yield weight * rest / self._naming.sum_of(weight)

    def _concluded(self, step: Step | None) -> Step | None:
        return step and Step("by the sums", self._claim, (self._naming.legend(), *self._learnt, step))
