"""Equalities among the hypotheses, solved for a generator and so used up."""

from collections import Counter
from collections.abc import Iterator

from symbolic.algebra.knowledge import ZERO
from symbolic.algebra.polynomials import Poly, Ratio, Unwieldy, coefficients, degree, support, text_support
from symbolic.algebra.reading import Reader
from symbolic.core.applied import Root
from symbolic.core.budget import checkpoint
from symbolic.core.logic import Compare

_MOST_TERMS = 2000
_LONGEST_SOLVED = 120
_FEW = 12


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
        _, index, poly = best
        parts = coefficients(poly, index)
        trial = reader.copy()
        try:
            trial.retire(index, -Ratio(parts[0]) / Ratio(parts[1]))
        except Unwieldy:
            return reader
        if any(len(poly) > _MOST_TERMS for poly, _ in trial.knowledge.entries.values()):
            return reader
        reader = trial


def _solutions(reader: Reader, linear_only: bool) -> Iterator[tuple[tuple[int, ...], int, Poly]]:
    """Ways to solve for a generator, each with a cost: it is best to disturb little else."""
    usable = [
        p
        for p in equations(reader)
        if len(p) <= _LONGEST_SOLVED and not (linear_only and p.total_degree() > 1)
    ]
    if not usable:
        return
    nested = {index for known in reader.applications for u in known.arguments for index in u.support}
    spread = Counter(
        index for key, (poly, _) in reader.knowledge.entries.items() for index in text_support(key)
    )
    shortest = None
    for poly in usable:
        if shortest is not None and len(poly) > shortest:
            return
        for index in sorted(support(poly)):
            if degree(poly, index) != 1 or reader.atoms[index].is_number:
                continue
            slope = poly.derivative(index)
            if (slope.is_constant() or 0 not in reader.signs(Ratio(slope))) and reader.can_retire(
                index, support(poly) - {index}
            ):
                shortest = len(poly) if slope.is_constant() else shortest
                signed = index in reader.knowledge.ranges
                yield (
                    (not slope.is_constant(), index in nested, signed, spread[index], len(slope), -index),
                    index,
                    poly,
                )
                if shortest == len(poly) and len(usable) > _FEW:
                    shortest = 0
