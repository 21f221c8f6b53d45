"""The field that a goal lives in: generators that name its atoms, and the relations between them.

Every generator has a real value at every point of the goal. Where a partial function (log, a root, a
reciprocal) has none, it stands for an arbitrary one, and no relation is recorded unless it is known to
hold at every point. So every identity and sign found here is true throughout the goal.
"""

from collections.abc import Hashable
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from math import lcm
from typing import Any

from flint import fmpq
from sympy import Add, Expr, Integral, Mul

from symbolic.algebra.knowledge import ANY, MINUS, NOT_MINUS, NOT_PLUS, PLUS, ZERO, Knowledge, Signs
from symbolic.algebra.polynomials import (
    GENERATORS,
    RING,
    Poly,
    Ratio,
    Unwieldy,
    exact,
    factors,
    rational,
    rewritten,
    support,
    terms,
)
from symbolic.core.goal import Prover


@dataclass(frozen=True)
class Application:
    """A function at some arguments. Its value may be a generator or a combination of others."""

    head: Hashable
    arguments: tuple[Ratio, ...]
    value: Ratio


class Field:
    def __init__(self, prover: Prover) -> None:
        self.prover = prover
        self.atoms: list[Expr] = []
        """What each generator stands for."""
        self.rules: dict[int, tuple[int, Ratio]] = {}
        """A generator's power and its value. With the power 1, the generator is retired."""
        self.knowledge = Knowledge()
        self.applications: list[Application] = []
        self.exponentials: list[tuple[Ratio, Ratio]] = []
        """Pairs (u, exp(u)) in which exp(u) brought a new generator."""
        self.logarithms: list[tuple[Ratio, Ratio]] = []
        """Pairs (u, exp(u)) in which u is a generator."""
        self.angles: list[tuple[Ratio, Ratio, Ratio]] = []
        """Triples (u, cos(u), sin(u)) of independent angles."""

    def copy(self) -> Any:
        other = copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | dict | Knowledge):
                setattr(other, name, value.copy())
        return other

    def generator(self, atom: Expr, signs: Signs = ANY) -> Ratio:
        if len(self.atoms) == GENERATORS:
            raise Unwieldy
        value = Ratio(RING.gen(len(self.atoms)))
        self.atoms.append(atom)
        self.knowledge.learn(value, signs)
        if _is_plain_number(atom):
            self._enclose(value, atom)
        return value

    def _enclose(self, value: Ratio, constant: Expr) -> None:
        low, high = self.prover.bounds(constant, {})
        if low.is_Rational and high.is_Rational:
            self.knowledge.learn(value - rounded(exact(low), -1), NOT_MINUS)
            self.knowledge.learn(value - rounded(exact(high), 1), NOT_PLUS)

    def applied(self, head: Hashable, *arguments: Ratio) -> Ratio | None:
        """The value of the function at these arguments, if it has been met."""
        for known in self.applications:
            if known.head == head and all(map(self.equal, known.arguments, arguments)):
                return self.reduced(known.value)
        return None

    def record(self, head: Hashable, arguments: tuple[Ratio, ...], value: Ratio) -> Ratio:
        self.applications.append(Application(head, arguments, value))
        return self.reduced(value)

    def equal(self, left: Ratio, right: Ratio) -> bool:
        if not any(index in self.rules for index in left.support | right.support):
            return left == right
        return self.reduced(Ratio(left.top * right.bottom - right.top * left.bottom)) == 0

    def reduced(self, value: Ratio) -> Ratio:
        while self.rules and (index := self._reducible(value)) is not None:
            rule = self.rules[index]
            value = rewritten(value.top, index, *rule) / rewritten(value.bottom, index, *rule)
        return value

    def _reducible(self, value: Ratio) -> int | None:
        for index in sorted(value.support & self.rules.keys(), reverse=True):
            if value.degree(index) >= self.rules[index][0]:
                return index
        return None

    def can_retire(self, index: int, others: frozenset[int]) -> bool:
        """Whether rewriting would still come to an end: the others must not lead back to the generator."""
        seen, frontier = set(), set(others)
        while frontier:
            seen |= frontier
            frontier = {n for at in frontier & self.rules.keys() for n in self.rules[at][1].support} - seen
        return index not in seen

    def retire(self, index: int, value: Ratio) -> None:
        """Replace a generator, from now on, by a value that it is known to equal."""
        previous = self.rules.get(index)
        self.rules[index] = 1, value
        for poly, signs in self.knowledge.withdraw(index):
            self.learn(Ratio(poly), signs)
        if previous:
            self.learn(value ** previous[0] - previous[1], ZERO)

    def learn(self, value: Ratio, signs: Signs) -> None:
        self.knowledge.learn(self.reduced(value), signs)

    def signs(self, value: Ratio) -> Signs:
        value = self.reduced(value)
        signs = self.knowledge.signs(value)
        if len(signs) > 1:
            for part, _ in self.knowledge.undecided(value)[1]:
                if self.is_constant(part) and (sign := self.prover.sign(self.expr(part))):
                    self.knowledge.record(part, PLUS if sign > 0 else MINUS)
                    signs = self.knowledge.signs(value)
        return signs

    def is_constant(self, poly: Poly) -> bool:
        return all(_is_plain_number(self.atoms[index]) for index in support(poly))

    def expr(self, value: Ratio | Poly) -> Expr:
        """Back to SymPy, with products expanded."""
        if isinstance(value, Ratio):
            return self.expr(value.top) / self.expr(value.bottom)
        return Add(
            *(
                Mul(rational(coefficient), *(self.atoms[index] ** n for index, n in monomial))
                for coefficient, monomial in terms(value)
            )
        )

    def factored(self, value: Ratio) -> Expr:
        """Back to SymPy, as a product of irreducible factors with whole coefficients."""
        value = self.reduced(value)
        unit, above = factors(value.top)
        parts = []
        for part, n in above + [(part, -n) for part, n in factors(value.bottom)[1]]:
            scale = common_denominator(part) * (
                -1 if len(part) > 1 and self.knowledge.signs(Ratio(part)) <= NOT_PLUS else 1
            )
            parts.append(self.expr(part * scale) ** n)
            unit /= fmpq(scale) ** n
        return Mul(rational(unit), *parts)


@lru_cache(maxsize=4096)
def _is_plain_number(atom: Expr) -> bool:
    """A constant that is cheap to enclose: quadrature is left to the methods that mean to use it."""
    return bool(atom.is_number) and not atom.has(Integral)


def common_denominator(poly: Poly) -> int:
    return lcm(*(int(coefficient.q) for coefficient in poly.coeffs()))


def rounded(number: fmpq, direction: int, bits: int = 40) -> fmpq:
    """A short binary fraction near the number, on the side given. Long ones slow a solver down."""
    scale = fmpq(2) ** (bits - int(number.p).bit_length() + int(number.q).bit_length())
    return ((number * scale).ceil() if direction > 0 else (number * scale).floor()) / scale
