"""From formulas to clauses."""

from collections.abc import Hashable, Iterator

from sympy import Derivative, Expr, Integral, S

from symbolic.algebra.polynomials import Ratio, Unwieldy
from symbolic.algebra.reading import Reader
from symbolic.algebra.trees import anonymous, is_real_valued
from symbolic.core.applied import Root
from symbolic.core.logic import SIGNS, AllOf, AnyOf, Compare, Fails, Formula, HasValue, IsInteger
from symbolic.signs.atoms.clauses import NO, YES, Clause, Fact, Proposition, all_of, any_of, has_sign


class Translator:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self._names: dict[Hashable, str] = {}
        self.exclusions: list[Fact] = []
        """That a comparison with a limit and its opposite do not both hold. Both may fail."""

    def clause(
        self,
        formula: Formula,
        holds: bool = True,
        reached: bool = False,
        given: dict[Expr, Ratio] | None = None,
    ) -> Clause:
        """The formula, or its failure. `reached` says that its first part has a value throughout the goal."""
        if isinstance(formula, AllOf | AnyOf):
            conjunction = isinstance(formula, AllOf) == holds
            parts = self._parts(formula, holds, reached, given, YES if conjunction else NO)
            return all_of(parts) if conjunction else any_of(parts)
        if isinstance(formula, Fails):
            return self.clause(formula.args[0], not holds, reached, given)
        try:
            return self._leaf(formula, holds, reached, given)
        except Unwieldy:
            # With `given`, the formula's own symbols mean something else each time: say nothing of it.
            return YES if given else self._proposition(anonymous(formula), holds)

    def _parts(
        self,
        formula: Formula,
        holds: bool,
        reached: bool,
        given: dict[Expr, Ratio] | None,
        neutral: Clause,
    ) -> Iterator[Clause]:
        for part in formula.args:
            clause = self.clause(part, holds, reached, given)
            reached &= clause == neutral
            yield clause

    def _leaf(self, formula: Formula, holds: bool, reached: bool, given: dict[Expr, Ratio] | None) -> Clause:
        def read(expr: Expr) -> Ratio:
            return self.reader.read(expr) if reached else self.reader.read_guarded(expr, given)

        if isinstance(formula, Compare):
            signs = SIGNS[formula.op] if holds else {-1, 0, 1} - SIGNS[formula.op]
            if is_real_valued(formula):
                return has_sign(self.reader, read(formula.left) - read(formula.right), signs)
            levels = [_level(side) for side in (formula.left, formula.right)]
            if None not in levels:
                left, right = levels
                return YES if (left > right) - (left < right) in signs else NO  # type: ignore[operator]
            both = (self._proposition(anonymous(side), False) for side in (formula, formula.negated()))
            self.exclusions.append(Fact(any_of(both)))
        if isinstance(formula, IsInteger):
            value = read(formula.args[0])
            if value.constant is not None:
                return YES if (value.constant.q == 1) == holds else NO
            return self._proposition((IsInteger, value), holds)
        if isinstance(formula, HasValue) and isinstance(formula.args[0], Root | Integral | Derivative):
            return self._proposition((HasValue, self.reader.read_guarded(formula.args[0])), holds)
        return self._proposition(anonymous(formula), holds)

    def _proposition(self, key: Hashable, holds: bool) -> Clause:
        return Proposition(self._names.setdefault(key, f"p{len(self._names)}"), holds)


def _level(side: Expr) -> int | None:
    """Where a side lies among -oo, the reals and oo, if that is known."""
    return {S.NegativeInfinity: -1, S.Infinity: 1}.get(side, 0 if is_real_valued(side) else None)
