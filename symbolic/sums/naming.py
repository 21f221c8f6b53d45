"""A goal about sums as a goal about plain numbers: one symbol for each sum, and each root that holds one."""

from itertools import permutations
from typing import Any

from sympy import Add, Expr, Piecewise, S, Symbol

from symbolic.algebra.trees import size
from symbolic.core.applied import Root
from symbolic.core.binding import fresh_symbol
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import TRUE, AllOf, Compare, Formula, HasValue
from symbolic.core.sums import Each, Total, is_indexed, is_summing_root, spans_lists
from symbolic.sums.index import at_an_index, bound_by, names_in
from symbolic.sums.linear import split

_LARGEST_WEIGHT = 40


class Naming:
    """The goal must not speak of an i-th entry. Hypotheses whose sums cannot be named are left out."""

    def __init__(self, goal: Goal):
        self.summands: dict[Expr, None] = {}
        """The terms, with their inner sums named, of the sums that are sure to have a value."""
        self.each: list[Formula] = []
        """What holds for every i."""
        self._known = Goal(TRUE, goal.domains)
        self._taken = names_in(goal)
        self._symbols: dict[Expr, Symbol] = {}
        self._solved: set[Root] = set()
        self.stated: list[Expr] = []
        """The terms of the simple sums that a hypothesis may make positive."""
        for hypothesis in goal.hypotheses:
            self._assume(hypothesis)

    def named(self, node: Any, has_value: bool = True, bound: frozenset[Symbol] = frozenset()) -> Any:
        """The node with symbols for its sums, but for those that move with a bound variable."""
        # A symbol always has a value, which a sum may lack.
        if not spans_lists(node) or isinstance(node, Each | HasValue):
            return node
        if isinstance(node, Total) or is_summing_root(node):
            if bound & node.free_symbols or is_indexed(node):
                return node
            return self._root(node, has_value) if isinstance(node, Root) else self._total(node, has_value)
        inner = bound_by(node)
        is_open = not inner and (isinstance(node, Compare | Expr) and not isinstance(node, Piecewise))
        return node.func(*(self.named(part, has_value and is_open, bound | inner) for part in node.args))

    def sum_of(self, term: Expr) -> Expr:
        """The sum of a term that holds no sum, as a combination of symbols."""
        return Add(*(factor * self._symbol(Total(part)) for part, factor in split(term).items()))

    def learn(self, fact: Formula) -> None:
        self._known = self._known.assuming(fact)

    def about_sums(self, claim: Formula) -> Goal:
        return self._known.asking(claim)

    def about_terms(self, claim: Formula, *supposing: Formula) -> Goal:
        """That the claim holds for every i that meets the suppositions."""
        return at_an_index(self._known.assuming(*self.each, *supposing).asking(claim))

    def legend(self) -> Step:
        names = (Compare(symbol, "==", node) for node, symbol in self._symbols.items())
        return Step("sums are linear; let", AllOf(*names))

    def _assume(self, hypothesis: Formula) -> None:
        if isinstance(hypothesis, HasValue) and is_summing_root(hypothesis.args[0]):
            self.named(hypothesis.args[0])
            return
        if isinstance(hypothesis, Compare):
            self._note_weights(hypothesis)
        plain = self.named(hypothesis.args[0] if isinstance(hypothesis, Each) else hypothesis)
        if spans_lists(plain):
            return
        if is_indexed(plain):
            self.each.append(plain)
        else:
            self.learn(plain)

    def _note_weights(self, hypothesis: Compare) -> None:
        for side, other in permutations((hypothesis.left, hypothesis.right)):
            if isinstance(side, Total) and not other.has(Total) and (hypothesis.op, other) != ("==", 0):
                term = self.named(side.summand)
                self.stated += [term] if size(term) <= _LARGEST_WEIGHT and not spans_lists(term) else []

    def _symbol(self, node: Expr) -> Symbol:
        if node not in self._symbols:
            stem = node.name if isinstance(node, Root) else "n" if node.args[0] is S.One else "S"
            self._symbols[node] = fresh_symbol(stem, self._taken)
            self._taken.add(self._symbols[node])
            if node.args[0] is S.One:
                self.learn(Compare(self._symbols[node], ">=", 1))
        return self._symbols[node]

    def _total(self, node: Total, has_value: bool) -> Expr:
        term = self.named(node.summand, has_value)
        if spans_lists(term):
            return self._symbol(node)
        if has_value:
            self.summands[term] = None
        return self.sum_of(term)

    def _root(self, root: Root, has_value: bool) -> Symbol:
        symbol = self._symbol(root)
        if has_value and root not in self._solved:
            self._solved.add(root)
            problem = root.problem
            inside = between(symbol, self.named(problem.low), self.named(problem.high))
            equation = AllOf(inside, Compare(self.named(root.residual(symbol)), "==", 0))
            if not spans_lists(equation):
                self.learn(equation)
        return symbol
