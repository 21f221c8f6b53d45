"""What is known of the signs of polynomials, and what follows from it without a solver."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce
from math import comb

from flint import fmpq

from symbolic.algebra.polynomials import (
    ONE,
    RING,
    Monomial,
    Poly,
    Ratio,
    coefficients,
    factors,
    spelling,
    support,
    terms,
    text_support,
)

Signs = frozenset[int]
"""The signs that a value may have. None at all means that the hypotheses contradict each other."""

ANY: Signs = frozenset({-1, 0, 1})
PLUS: Signs = frozenset({1})
MINUS: Signs = frozenset({-1})
ZERO: Signs = frozenset({0})
NONZERO, NOT_MINUS, NOT_PLUS = PLUS | MINUS, PLUS | ZERO, MINUS | ZERO

_MOST_TERMS_PROPAGATED = 4
_MOST_TERMS_SHIFTED = 200
_HIGHEST_DEGREE_SHIFTED = 40


def sign_of(number: fmpq) -> Signs:
    return PLUS if number > 0 else MINUS if number < 0 else ZERO


@cache
def times(left: Signs, right: Signs) -> Signs:
    return frozenset(a * b for a in left for b in right)


@cache
def raised(signs: Signs, n: int) -> Signs:
    return frozenset(sign ** abs(n) for sign in signs)


@cache
def plus(left: Signs, right: Signs) -> Signs:
    if -1 in times(left, right):
        return ANY
    return frozenset(a or b for a in left for b in right)


@dataclass(frozen=True)
class Range:
    """Bounds on one generator; None is an infinite end."""

    low: fmpq | None = None
    high: fmpq | None = None
    low_closed: bool = False
    high_closed: bool = False

    def above(self, low: fmpq, closed: bool) -> "Range":
        if self.low is None or low > self.low or (low == self.low and not closed):
            return replace(self, low=low, low_closed=closed)
        return self

    def below(self, high: fmpq, closed: bool) -> "Range":
        if self.high is None or high < self.high or (high == self.high and not closed):
            return replace(self, high=high, high_closed=closed)
        return self

    @property
    def is_bounded(self) -> bool:
        return self.low is not None and self.high is not None

    @cached_property
    def signs(self) -> Signs:
        signs = ANY
        if self.low is not None and self.low >= 0:
            signs &= NOT_MINUS if self.low == 0 and self.low_closed else PLUS
        if self.high is not None and self.high <= 0:
            signs &= NOT_PLUS if self.high == 0 and self.high_closed else MINUS
        return signs


_WHOLE_LINE = Range()


class Knowledge:
    """Signs of monic polynomials. Together they say all that `learn` has been told."""

    def __init__(self) -> None:
        self.entries: dict[str, tuple[Poly, Signs]] = {}
        self.ranges: dict[int, Range] = {}
        self._found: dict[str, Signs] = {}
        self._sorted: dict[str, tuple[Signs, list[tuple[Poly, int]]]] = {}

    def copy(self) -> "Knowledge":
        other = Knowledge()
        other.entries, other.ranges, other._found = dict(self.entries), dict(self.ranges), dict(self._found)
        return other

    @property
    def is_contradictory(self) -> bool:
        return any(not signs for _, signs in self.entries.values())

    def withdraw(self, index: int) -> list[tuple[Poly, Signs]]:
        """Forget all that is known about a generator, and return it, shortest first."""
        keys = [key for key, (poly, _) in self.entries.items() if index in support(poly)]
        self.ranges.pop(index, None)
        self._found, self._sorted = {}, {}
        return sorted((self.entries.pop(key) for key in keys), key=lambda entry: len(entry[0]))

    def learn(self, value: Ratio, signs: Signs) -> None:
        for part, _ in factors(value.bottom)[1] + ([] if 0 in signs else factors(value.top)[1]):
            if 0 in self._of_factor(part):
                self.record(part, NONZERO)
        known, rest = self.undecided(value)
        signs = times(signs, known) if 0 not in known else ANY if 0 in signs else frozenset()
        possible = reduce(times, (raised(self._of_factor(part), n) for part, n in rest), PLUS)
        if possible & signs <= ZERO:
            self.record(multiplied((part, 1) for part, _ in rest), possible & signs)
        elif rest:
            self.record(multiplied(rest), signs)

    def propagate(self) -> None:
        """Pass bounds along short linear relations: from x > y and y > 0, that x > 0."""
        for poly, signs in list(self.entries.values()):
            if len(poly) > _MOST_TERMS_PROPAGATED or len(support(poly)) < 2 or signs == NONZERO:
                continue
            for index in sorted(support(poly)):
                rest, *slope = coefficients(poly, index)
                if len(slope) == 1 and (way := self._of_factor(slope[0])) in (PLUS, MINUS):
                    for end in (0, 1):
                        gap = RING.gen(index) - end
                        if len(self._of_factor(gap)) > 1:
                            found = times(way, plus(signs, self._of_factor(-rest - slope[0] * end)))
                            self.record(gap, found if not found >= self._of_factor(gap) else ANY)

    def undecided(self, value: Ratio) -> tuple[Signs, list[tuple[Poly, int]]]:
        """The value has the sign given times that of these factors, each to the power 1 or 2."""
        if value.key not in self._sorted:
            self._sorted[value.key] = self._sort(value)
        known, rest = self._sorted[value.key]
        return known, list(rest)

    def _sort(self, value: Ratio) -> tuple[Signs, list[tuple[Poly, int]]]:
        unit, above = factors(value.top)
        known, rest = sign_of(unit), []
        for part, n in above + [(part, -n) for part, n in factors(value.bottom)[1]]:
            signs = self._of_factor(part) - (ZERO if n < 0 else frozenset())
            if raised(signs, n) in (PLUS, MINUS):
                known = times(known, raised(signs, n))
            else:
                rest.append((part, 2 - n % 2))
        return known, rest

    def signs(self, value: Ratio) -> Signs:
        known, rest = self.undecided(value)
        signs = reduce(times, (raised(self._of_factor(part), n) for part, n in rest), PLUS)
        if len(rest) > 1 or (rest and rest[0][1] > 1):
            signs &= self._recorded(multiplied(rest))
        return times(known, signs)

    def record(self, poly: Poly, signs: Signs) -> None:
        signs &= self._recorded(poly)
        if signs == self._recorded(poly):
            return
        self.entries[spelling(poly)] = poly, signs
        used = support(poly)
        self._sorted = {key: found for key, found in self._sorted.items() if not used <= text_support(key)}
        self._found = {key: found for key, found in self._found.items() if not used <= text_support(key)}
        if len(support(poly)) == 1 and poly.total_degree() == 1:
            (index,) = support(poly)
            end = (RING.gen(index) - poly).coeffs() or [fmpq(0)]
            bounds = self.ranges.get(index, _WHOLE_LINE)
            bounds = bounds if -1 in signs else bounds.above(end[0], 0 in signs)
            self.ranges[index] = bounds if 1 in signs else bounds.below(end[0], 0 in signs)

    def _recorded(self, poly: Poly) -> Signs:
        return self.entries.get(spelling(poly), (poly, ANY))[1]

    def _of_factor(self, poly: Poly) -> Signs:
        if poly.is_zero():
            return ZERO
        unit = poly.leading_coefficient()
        if poly.is_constant():
            return sign_of(unit)
        poly = poly if unit == 1 else poly / unit
        key = spelling(poly)
        if key not in self._found:
            signs = self._recorded(poly)
            if len(signs) > 1:
                signs &= self._by_terms(poly)
            if len(signs) > 1 and 1 < len(poly) <= _MOST_TERMS_SHIFTED:
                signs &= self._by_shifting(poly)
            self._found[key] = signs
        return times(sign_of(unit), self._found[key])

    def _of_generator(self, index: int) -> Signs:
        return self.ranges.get(index, _WHOLE_LINE).signs & self.entries.get(f"v{index}", (None, ANY))[1]

    def of_monomial(self, monomial: Monomial) -> Signs:
        return reduce(times, (raised(self._of_generator(index), n) for index, n in monomial), PLUS)

    def _by_terms(self, poly: Poly) -> Signs:
        total = ZERO
        for coefficient, monomial in terms(poly):
            total = plus(total, times(self.of_monomial(monomial), sign_of(coefficient)))
            if total == ANY:
                break
        return total

    def _by_shifting(self, poly: Poly) -> Signs:
        """Expand in powers of the distances from one generator to its ends, and sign the coefficients."""
        index = min(support(poly), key=lambda n: (not self.ranges.get(n, _WHOLE_LINE).is_bounded, n))
        bounds, parts = self.ranges.get(index, _WHOLE_LINE), coefficients(poly, index)
        n = len(parts) - 1
        if n > _HIGHEST_DEGREE_SHIFTED:
            return ANY
        if bounds.low is None and bounds.high is None:
            weights = [PLUS] + [raised(self._of_generator(index), k) for k in range(1, n + 1)]
            return self._weighted(parts, weights)
        if bounds.low is None or bounds.high is None:
            rising = bounds.high is None
            parts = _shifted(parts, bounds.low if rising else bounds.high, fmpq(1 if rising else -1))
            closed = bounds.low_closed if rising else bounds.high_closed
            return self._weighted(parts, [PLUS] + [NOT_MINUS if closed else PLUS] * n)
        if bounds.low >= bounds.high:
            return self._of_factor(_shifted(parts, bounds.low, fmpq(0))[0])
        parts = _shifted(parts, bounds.low, bounds.high - bounds.low)
        bernstein = [sum(parts[j] * comb(n - j, k - j) for j in range(k + 1)) for k in range(n + 1)]
        signs = self._weighted(bernstein, [PLUS] * (n + 1))
        for closed, end in ((bounds.low_closed, bernstein[0]), (bounds.high_closed, bernstein[-1])):
            signs |= self._of_factor(end) if closed and signs != ANY else frozenset()
        return signs

    def _weighted(self, parts: list[Poly], weights: list[Signs]) -> Signs:
        total = ZERO
        for part, weight in zip(parts, weights, strict=True):
            total = plus(total, times(self._of_factor(part), weight))
            if total == ANY:
                break
        return total


def multiplied(parts: Iterable[tuple[Poly, int]]) -> Poly:
    return reduce(lambda total, part: total * part[0] ** part[1], parts, ONE)


def _shifted(parts: list[Poly], origin: fmpq, scale: fmpq) -> list[Poly]:
    """The coefficients in t, where the generator is origin + scale t."""
    if origin == 0 and scale == 1:
        return parts
    return [
        sum(parts[j] * (comb(j, k) * origin ** (j - k)) for j in range(k, len(parts))) * scale**k
        for k in range(len(parts))
    ]
