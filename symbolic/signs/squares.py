"""Polynomial inequalities by naming the slack in each hypothesis, and completing squares.

On the principal minors of a symmetric matrix this amounts to Cholesky's factorisation, so it decides
claims about Gram matrices and bordered Hessians that have too many variables for the solver.
"""

from collections.abc import Iterator
from dataclasses import replace

from symbolic.algebra.equations import eliminated
from symbolic.algebra.knowledge import (
    ANY,
    MINUS,
    NONZERO,
    NOT_MINUS,
    NOT_PLUS,
    PLUS,
    ZERO,
    Signs,
    plus,
    raised,
    times,
)
from symbolic.algebra.normal_form import informed_reader
from symbolic.algebra.polynomials import (
    GENERATORS,
    RING,
    Poly,
    Ratio,
    coefficients,
    degree,
    factors,
    spelling,
    support,
)
from symbolic.algebra.reading import Reader
from symbolic.algebra.trees import is_real_valued, symbols_of
from symbolic.core.budget import checkpoint
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import SIGNS, Compare

_MOST_PIVOTS = 24
_CHOICES = 3

Pivot = tuple[Poly, Signs, int]
"""A polynomial, its signs, and a generator in which it is linear."""


def prove_by_squares(goal: Goal, prover: Prover) -> Step | None:
    claim = goal.claim
    if not isinstance(claim, Compare) or not is_real_valued(claim):
        return None
    # Hypotheses about the claim's own symbols often suffice, and the others would swell at each step.
    close = tuple(h for h in goal.hypotheses if symbols_of(h) <= symbols_of(claim))
    for hypotheses in dict.fromkeys([close] * (len(close) > 1) + [goal.hypotheses]):
        reader = informed_reader(replace(goal, hypotheses=hypotheses), prover)
        value, first_slack = reader.read(claim.difference), len(reader.atoms)
        if _holds(_with_linear_slacks(reader), value, frozenset(SIGNS[claim.op]), first_slack):
            return Step("by naming the slack in each hypothesis and completing squares", claim)
    return None


def _with_linear_slacks(reader: Reader) -> Reader:
    """Use up each linear inequality that has a variable with no other bound."""
    first_slack = len(reader.atoms)
    for key in [
        key for key, (poly, _) in reader.knowledge.entries.items() if poly.total_degree() == 1 < len(poly)
    ]:
        poly, signs = reader.knowledge.entries.get(key, (None, ANY))
        if signs in (PLUS, MINUS, NOT_PLUS, NOT_MINUS) and len(reader.atoms) < GENERATORS - _MOST_PIVOTS:
            for index in sorted(support(poly), reverse=True):
                bounds = reader.knowledge.ranges.get(index)
                is_free = bounds is None or (len(support(poly)) == 1 and not bounds.is_bounded)
                if index < first_slack and is_free and reader.can_retire(index, support(poly) - {index}):
                    reader = _with_slack(reader, (poly, signs, index))
                    break
    return reader


def _holds(reader: Reader, value: Ratio, wanted: Signs, first_slack: int, pivots: int = 0) -> bool:
    reader = eliminated(reader)
    value = reader.reduced(value)
    if reader.knowledge.is_contradictory or _Squares(reader).signs(value) <= wanted:
        return True
    if pivots == _MOST_PIVOTS:
        return False
    pivot = _pivot(reader, value.support, first_slack)
    related = (poly for poly, _ in reader.knowledge.entries.values() if support(poly) & value.support)
    centred = next(filter(None, (_centred(reader, poly) for poly in (pivot[:1] if pivot else related))), None)
    if centred or pivot is None:
        return centred is not None and _holds(centred, value, wanted, first_slack, pivots + 1)
    slope = Ratio(pivot[0].derivative(pivot[2]))
    doubt = next((Ratio(part) for part, _ in factors(slope.top)[1] if 0 in reader.signs(Ratio(part))), None)
    if doubt is None:
        return _holds(_with_slack(reader, pivot), value, wanted, first_slack, pivots + 1)
    for signs in (NONZERO, ZERO):
        case = reader.copy()
        case.learn(doubt, signs)
        if not _holds(case, value, wanted, first_slack, pivots + 1):
            return False
    return True


def with_slacks(reader: Reader) -> Reader:
    """A reader in which hypotheses are used up. It covers part of the goal: enough to look for points."""
    first_slack = len(reader.atoms)
    for _ in range(_MOST_PIVOTS):
        if (pivot := _pivot(reader, frozenset(range(len(reader.atoms))), first_slack)) is None:
            break
        reader = reader.copy()
        reader.learn(Ratio(pivot[0].derivative(pivot[2])), NONZERO)
        reader = _with_slack(reader, pivot)
    return reader


def _with_slack(reader: Reader, pivot: Pivot) -> Reader:
    (poly, signs, index), reader = pivot, reader.copy()
    way = 1 if signs <= NOT_MINUS else -1
    rest, slope = coefficients(poly * way, index)
    slack = reader.generator(reader.expr(poly * way), times(signs, frozenset({way})))
    reader.retire(index, (slack - Ratio(rest)) / Ratio(slope))
    return reader


def _centred(reader: Reader, poly: Poly) -> Reader | None:
    """Complete a square in a polynomial, by measuring a free variable from the vertex."""
    for index in sorted(support(poly) - reader.knowledge.ranges.keys(), reverse=True):
        if degree(poly, index) == 2 and reader.can_retire(index, support(poly) - {index}):
            _, b, a = coefficients(poly, index)
            if b and len(a) == 1 and 0 not in reader.signs(Ratio(a)):
                vertex, reader = Ratio(b) / Ratio(a * -2), reader.copy()
                distance = reader.generator(reader.atoms[index] - reader.expr(vertex))
                reader.retire(index, distance + vertex)
                return reader
    return None


def _pivot(reader: Reader, relevant: frozenset[int], first_slack: int) -> Pivot | None:
    """The simplest hypothesis that can be solved for a generator by dividing by a monomial of known sign."""
    options = []
    for poly, signs in reader.knowledge.entries.values():
        used = support(poly)
        if (
            len(used) < 2
            or not (signs <= NOT_MINUS or signs <= NOT_PLUS)
            or signs <= ZERO
            or not used & relevant
        ):
            continue
        for index in used:
            slope = poly.derivative(index)
            if degree(poly, index) == 1 and len(slope) == 1 and reader.can_retire(index, used - {index}):
                odd = [part for part, n in factors(slope)[1] if n % 2]
                if all(reader.signs(Ratio(part)) not in (ANY, NONZERO) for part in odd) and not _is_idle(
                    reader, poly, signs
                ):
                    plain = sum(min(support(part)) < first_slack for part in odd)
                    cost = len(used - relevant), len(used), len(poly), plain, -index
                    options.append((cost, (poly, signs, index)))
    return min(options, key=lambda option: option[0])[1] if options else None


def _is_idle(reader: Reader, poly: Poly, signs: Signs) -> bool:
    """Whether a known sign also follows from the others."""
    return _Squares(reader).expanded(poly) <= signs


class _Squares:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self._found: dict[str, Signs] = {}

    def signs(self, value: Ratio) -> Signs:
        signs, rest = self.reader.knowledge.undecided(value)
        for part, n in sorted(rest, key=lambda factor: len(factor[0])):
            known = self.reader.knowledge.signs(Ratio(part))
            if n == 1 and (len(known) > 1 and len(part) > 1):
                known &= self.expanded(part)
            signs = times(signs, raised(known, n))
            if signs == ANY:
                break
        return signs & self.reader.knowledge.signs(value)

    def expanded(self, poly: Poly) -> Signs:
        """The signs of a polynomial that is linear in a signed generator, or quadratic in any."""
        checkpoint()
        key = spelling(poly)
        if key not in self._found:
            self._found[key] = next((signs for signs in self._attempts(poly) if signs != ANY), ANY)
        return self._found[key]

    def _attempts(self, poly: Poly) -> Iterator[Signs]:
        weights = {
            index: self.reader.knowledge.signs(Ratio(RING.gen(index)))
            for index in sorted(support(poly), reverse=True)
        }
        free = [index for index, signs in weights.items() if signs in (ANY, NONZERO)]
        if any(degree(poly, index) % 2 for index in free):
            return
        signed = sorted(weights.keys() - free, key=lambda index: (degree(poly, index) > 1, -index))
        for index in signed[:_CHOICES]:
            total = ZERO
            for n, part in reversed(list(enumerate(coefficients(poly, index)))):
                if total != ANY:
                    total = plus(total, times(self.signs(Ratio(part)), raised(weights[index], n)))
            yield total
        quadratic = sorted(
            (index for index in weights if degree(poly, index) == 2), key=lambda index: index not in free
        )
        for index in quadratic[:_CHOICES]:
            c, b, a = map(Ratio, coefficients(poly, index))
            lead = self.signs(a)
            if lead in (PLUS, MINUS) or (lead in (NOT_MINUS, NOT_PLUS) and self.signs(c) <= lead):
                gap = self.signs(a * c * 4 - b * b)
                yield ANY if -1 in gap else lead | (gap & ZERO)
