"""What the terms of a sum say of it: its sign, and bounds by other sums."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

from sympy import Expr, Mul, S

from symbolic.algebra.trees import is_real_valued
from symbolic.core.goal import Prover, Step
from symbolic.core.logic import MIRROR, SIGNS, Compare
from symbolic.core.sums import Total, is_indexed
from symbolic.sums.index import Prove
from symbolic.sums.linear import common_entries, quotient, split
from symbolic.sums.naming import Naming

_MOST_PARTS = 12


class Terms:
    def __init__(self, naming: Naming, prover: Prover):
        self._naming, self._prover = naming, prover

    @cached_property
    def weights(self) -> dict[Expr, Step]:
        """Terms whose sum the hypotheses make positive, so that one of them at least is."""
        naming, found = self._naming, {}
        for term in naming.stated:
            if step := self._prover.prove_quickly(naming.about_sums(Compare(naming.sum_of(term), ">", 0))):
                found[term] = step
        return found

    def compared(self, term: Expr, op: str, prove: Prove) -> Step | None:
        """That `Total(term) op 0`, from the signs of the terms."""
        if op == "!=":
            return self.compared(term, ">", prove) or self.compared(term, "<", prove)
        steps = self._by_terms(term, op, prove)
        return steps and Step("term by term", Compare(Total(term), op, 0), steps) or None

    def learn_signs(self) -> list[Step]:
        """Learn the signs of the sums that are written, inner ones first."""
        return [step for term in list(self._naming.summands) if (step := self._learn_sign(term))]

    def learn_bounds(self) -> list[Step]:
        """Learn how the parts of those sums compare with each other."""
        parts = list(dict.fromkeys(part for term in self._naming.summands for part in split(term)))
        parts = sorted(parts, key=lambda part: len(Mul.make_args(part)))[:_MOST_PARTS]
        signs = {part: self._learn_sign(part) for part in parts}
        steps = [*signs.values(), *map(self._learn_sign, dict.fromkeys(self._margins(parts)))]
        for first, second in combinations(parts, 2):
            steps += [
                self._cauchy_schwarz(first, second, part) for part in parts if part**2 == first * second
            ]
        return list(filter(None, steps))

    def _by_terms(self, term: Expr, op: str, prove: Prove) -> tuple[Step, ...] | None:
        about, quickly = self._naming.about_terms, self._prover.prove_quickly
        is_strict = op in ("<", ">")
        for weight in (*self.weights, *(() if is_strict else common_entries(term))):
            factor = quotient(term, weight)
            if factor is not None and (sign := quickly(about(Compare(weight, ">=", 0)))):
                step = self._stated(factor, op) or prove(
                    about(Compare(factor, op, 0), Compare(weight, ">", 0))
                )
                return (*([self.weights[weight]] if is_strict else []), sign, step) if step else None
        if step := prove(about(Compare(term, op, 0))):
            return (step,)
        for weight, positive in self.weights.items() if is_strict else ():
            strict = prove(about(Compare(term, op, 0), Compare(weight, ">", 0)))
            if strict and (weak := prove(about(Compare(term, op + "=", 0), Compare(weight, "<=", 0)))):
                return positive, strict, weak
        return None

    def _stated(self, factor: Expr, op: str) -> Step | None:
        for known in self._naming.each:
            if isinstance(known, Compare) and is_real_valued(known):
                for gap, said in ((known.difference, known.op), (-known.difference, MIRROR[known.op])):
                    if gap == factor and SIGNS[said] <= SIGNS[op]:
                        return Step("by hypothesis", known)
        return None

    def _learn_sign(self, term: Expr) -> Step | None:
        quickly = self._prover.prove_quickly
        for strict in "><":
            if weak := self.compared(term, strict + "=", quickly):
                step = self.compared(term, strict, quickly)
                self._naming.learn(Compare(self._naming.sum_of(term), strict if step else strict + "=", 0))
                return step or weak
        return None

    def _margins(self, parts: list[Expr]) -> Iterator[Expr]:
        """Terms that are likely to keep a sign: a weight times the slack in a bound or a hypothesis."""
        for weight in dict.fromkeys([*self.weights, *parts[:1], S.One]):
            for part in parts:
                if (factor := quotient(part, weight)) is not None and is_indexed(factor):
                    goal = self._naming.about_terms(Compare(factor, "==", 0))
                    box = {symbol: goal.domain(symbol) for symbol in goal.claim.free_symbols}
                    ends = self._prover.bounds(goal.claim.left, box)
                    yield from (weight * (factor - end) for end in ends if end.is_finite and end != 0)
            for known in self._naming.each:
                slack = known.difference if isinstance(known, Compare) and is_real_valued(known) else S.Zero
                if set(split(weight * slack)) & set(parts) - {weight, S.One}:
                    yield weight * slack

    def _cauchy_schwarz(self, first: Expr, second: Expr, mean: Expr) -> Step | None:
        naming, quickly = self._naming, self._prover.prove_quickly
        signs = quickly(naming.about_terms(Compare(first, ">=", 0) & Compare(second, ">=", 0)))
        if not signs:
            return None
        naming.learn(Compare(naming.sum_of(mean) ** 2, "<=", naming.sum_of(first) * naming.sum_of(second)))
        inequality = Compare(Total(mean) ** 2, "<=", Total(first) * Total(second))
        return Step("by the Cauchy-Schwarz inequality", inequality, (signs,))
