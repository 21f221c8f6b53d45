"""Equalities among the hypotheses, solved for a generator and so used up."""

from collections.abc import Iterator

from symbolic.algebra.knowledge import ZERO
from symbolic.algebra.polynomials import Poly, Ratio, Unwieldy, coefficients, degree, support
from symbolic.algebra.reading import Reader
from symbolic.core.applied import Root
from symbolic.core.budget import checkpoint
from symbolic.core.logic import Compare

_MOST_TERMS = 2000


def equations(reader: Reader) -> list[Poly]:
    """The polynomials known to vanish, shortest first."""
    return sorted((poly for poly, signs in reader.knowledge.entries.values() if signs == ZERO), key=len)


def define_roots(reader: Reader) -> None:
    """Learn that each root read so far solves its equation."""
    done: set[Root] = set()
    while roots := [expr for expr in reader.values if isinstance(expr, Root) and expr not in done]:
        done.update(roots)
        for root in roots:
            reader.assume(Compare(root.residual(root), "==", 0))


def eliminated(reader: Reader, linear_only: bool = False) -> Reader:
    """A reader in which every equality that can be solved without a case split has been."""
    while True:
        checkpoint()
        best = min(_solutions(reader, linear_only), key=lambda option: option[0], default=None)
        if best is None:
            return reader
        _, index, parts = best
        trial = reader.copy()
        try:
            trial.retire(index, -Ratio(parts[0]) / Ratio(parts[1]))
        except Unwieldy:
            return reader
        if any(len(poly) > _MOST_TERMS for poly, _ in trial.knowledge.entries.values()):
            return reader
        reader = trial


def _solutions(reader: Reader, linear_only: bool) -> Iterator[tuple[tuple[int, ...], int, list[Poly]]]:
    """Ways to solve for a generator, each with a cost. Cheap equations are used before others are looked at."""
    nested = {index for known in reader.applications for u in known.arguments for index in u.support}
    found = False
    for poly in equations(reader):
        if found and len(poly) > 2:
            return
        if linear_only and poly.total_degree() > 1:
            continue
        for index in sorted(support(poly)):
            if degree(poly, index) != 1 or reader.atoms[index].is_number:
                continue
            parts = coefficients(poly, index)
            free = parts[1].is_constant()
            if (free or 0 not in reader.signs(Ratio(parts[1]))) and reader.can_retire(
                index, support(poly) - {index}
            ):
                found |= free
                constrained = index in reader.knowledge.ranges
                yield (not free, len(poly), index in nested, constrained, len(parts[1]), -index), index, parts
