"""Truncated series in one quantity t that tends to oo, with exponents that may hold parameters."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from sympy import Add, Expr, S

from symbolic.core.budget import checkpoint
from symbolic.limits.cases import Signs


@dataclass(frozen=True)
class Series:
    """The sum of coefficient * t^power over `terms`, plus O(t^power) for each of `errors`.

    A coefficient may vary, but more slowly than any power of t, and so may the constant in an O().
    A coefficient that is listed may still be zero.
    """

    terms: dict[Expr, Expr] = field(default_factory=dict)
    errors: frozenset[Expr] = frozenset()

    @classmethod
    def constant(cls, value: Expr) -> "Series":
        return cls({} if value is S.Zero else {S.Zero: value})

    def times(self, coefficient: Expr, shift: Expr = S.Zero) -> "Series":
        """The product with coefficient * t^shift."""
        terms = {power + shift: distributed(coefficient, own) for power, own in self.terms.items()}
        return Series(terms, frozenset(error + shift for error in self.errors))

    @property
    def powers(self) -> frozenset[Expr]:
        """Its size is at most that of t to the largest of these."""
        return self.errors.union(self.terms)


def distributed(left: Expr, right: Expr) -> Expr:
    """The product as a sum, so that like terms cancel. Nothing is opened below the top."""
    return Add(*(a * b for a in Add.make_args(left) for b in Add.make_args(right)))


class Arithmetic:
    """Sums and products of series. A term is dropped only where an error is known to cover it."""

    def __init__(self, signs: Signs) -> None:
        self._signs = signs

    def _covered(self, power: Expr, errors: Iterable[Expr]) -> bool:
        return any(self._signs.evident(power - error) in (-1, 0) for error in errors)

    def _largest(self, errors: Iterable[Expr]) -> frozenset[Expr]:
        kept: list[Expr] = []
        for error in sorted(errors, key=Expr.sort_key):
            if not self._covered(error, kept):
                kept = [other for other in kept if not self._covered(other, [error])] + [error]
        return frozenset(kept)

    def _collected(self, terms: Iterable[tuple[Expr, Expr]], errors: frozenset[Expr]) -> Series:
        like = defaultdict(list)
        for power, coefficient in terms:
            like[power].append(coefficient)
        sums = {power: Add(*coefficients) for power, coefficients in like.items()}
        return Series({power: total for power, total in sums.items() if total is not S.Zero}, errors)

    def sum(self, parts: list[Series]) -> Series:
        errors = self._largest({error for part in parts for error in part.errors})
        terms = (term for part in parts for term in part.terms.items() if not self._covered(term[0], errors))
        return self._collected(terms, errors)

    def product(self, left: Series, right: Series, cut: frozenset[Expr] = frozenset()) -> Series:
        """The product, to which the errors in `cut` are added."""
        checkpoint()
        spread = {
            e + power for a, b in ((left, right), (right, left)) for e in a.errors for power in b.powers
        }
        errors = self._largest(spread | cut)
        terms = (
            (p + q, distributed(a, b))
            for p, a in left.terms.items()
            for q, b in right.terms.items()
            if not self._covered(p + q, errors)
        )
        return self._collected(terms, errors)

    def composed(self, coefficients: list[Series], small: Series) -> Series:
        """The sum of coefficients[k] * small^k, plus O(small^n) where n coefficients are given."""
        cut = self._largest({len(coefficients) * power for power in small.powers})
        parts, power = [Series({}, cut), coefficients[0]], Series.constant(S.One)
        for coefficient in coefficients[1:]:
            power = self.product(power, small, cut)
            parts.append(self.product(coefficient, power, cut))
        return self.sum(parts)
