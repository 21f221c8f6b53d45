"""Statements about the signs of polynomials, in the form that the solver takes."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

from flint import fmpq

from symbolic.algebra.field import Field, common_denominator
from symbolic.algebra.knowledge import ANY, PLUS, Signs, sign_of, times
from symbolic.algebra.polynomials import Poly, Ratio, support, terms

Values = Mapping[Hashable, Any]
"""A rational for each generator's index, and a truth value for each proposition's name."""


@dataclass(frozen=True, eq=False)
class Literal:
    """The product of the factors has one of the signs."""

    factors: tuple[Poly, ...]
    signs: Signs


@dataclass(frozen=True)
class Proposition:
    """A formula that the solver does not look into."""

    name: str
    holds: bool = True


@dataclass(frozen=True)
class Junction:
    word: str
    parts: tuple["Clause", ...] = ()


Clause = Literal | Proposition | Junction
YES, NO = Junction("and"), Junction("or")


def all_of(parts: Iterable[Clause]) -> Clause:
    return _joined(YES, NO, parts)


def any_of(parts: Iterable[Clause]) -> Clause:
    return _joined(NO, YES, parts)


def _joined(neutral: Junction, decisive: Junction, parts: Iterable[Clause]) -> Clause:
    kept: list[Clause] = []
    for part in parts:
        if part == decisive:
            return decisive
        kept += part.parts if isinstance(part, Junction) and part.word == neutral.word else [part]
    return kept[0] if len(kept) == 1 else Junction(neutral.word, tuple(kept))


def has_sign(numbers: Field, value: Ratio, signs: Iterable[int]) -> Clause:
    """That the value has one of the signs, less the factors whose sign is known."""
    wanted, possible = frozenset(signs), numbers.signs(value)
    if possible <= wanted or not possible & wanted:
        return YES if possible <= wanted else NO
    known, rest = numbers.knowledge.undecided(numbers.reduced(value))
    return Literal(tuple(part for part, n in rest for _ in range(n)), times(wanted, known))


def variables(clause: Clause) -> frozenset[Hashable]:
    if isinstance(clause, Proposition):
        return frozenset({clause.name})
    return frozenset().union(
        *(map(support, clause.factors) if isinstance(clause, Literal) else map(variables, clause.parts))
    )


def weight(clause: Clause) -> int:
    """A rough measure of what the clause costs the solver."""
    if isinstance(clause, Literal):
        return sum(len(part) * int(part.total_degree()) ** 2 for part in clause.factors)
    return 1 if isinstance(clause, Proposition) else sum(map(weight, clause.parts))


def value_at(poly: Poly, values: Values) -> fmpq:
    total = fmpq(0)
    for coefficient, monomial in terms(poly):
        for index, n in monomial:
            coefficient *= values[index] ** n
        total += coefficient
    return total


def is_met(clause: Clause, values: Values) -> bool:
    if isinstance(clause, Literal):
        return (
            reduce(times, (sign_of(value_at(part, values)) for part in clause.factors), PLUS) <= clause.signs
        )
    if isinstance(clause, Proposition):
        return values[clause.name] == clause.holds
    return (all if clause.word == "and" else any)(is_met(part, values) for part in clause.parts)


def number_text(number: fmpq | int) -> str:
    whole = fmpq(number)
    text = f"{abs(whole.p)}.0" if whole.q == 1 else f"(/ {abs(whole.p)}.0 {whole.q}.0)"
    return f"(- {text})" if whole < 0 else text


def polynomial_text(poly: Poly) -> str:
    scaled = terms(poly * common_denominator(poly))
    products = (
        " ".join([number_text(c), *(f"v{index}" for index, n in monomial for _ in range(n))])
        for c, monomial in scaled
    )
    return f"(+ 0.0 {' '.join(f'(* 1.0 {text})' for text in products)})"


def product_text(parts: tuple[Poly, ...]) -> str:
    return f"(* 1.0 1.0 {' '.join(map(polynomial_text, parts))})"


_RELATIONS = {(-1,): "<", (0,): "=", (1,): ">", (-1, 0): "<=", (0, 1): ">=", (-1, 1): "distinct"}


def smt_text(clause: Clause, term: Callable[[tuple[Poly, ...]], str] = product_text) -> str:
    if isinstance(clause, Proposition):
        return clause.name if clause.holds else f"(not {clause.name})"
    if isinstance(clause, Junction):
        neutral = "true" if clause.word == "and" else "false"
        return f"({clause.word} {neutral} {' '.join(smt_text(part, term) for part in clause.parts)})"
    return sign_text(term(clause.factors), clause.signs)


def sign_text(term: str, signs: Signs) -> str:
    if not signs or signs == ANY:
        return "true" if signs else "false"
    return f"({_RELATIONS[tuple(sorted(signs))]} {term} 0.0)"


@dataclass(frozen=True, eq=False)
class Fact:
    """A clause that holds at any counterexample, and why."""

    clause: Clause
    reason: str = ""
    statement: Callable[[], Any] = field(default=lambda: None)
    """Builds the formula to show for it, which is only wanted if the fact is used."""

    @cached_property
    def variables(self) -> frozenset[Hashable]:
        return variables(self.clause)

    @cached_property
    def weight(self) -> int:
        return weight(self.clause)

    @cached_property
    def text(self) -> str:
        return smt_text(self.clause)
