"""Polynomials and their ratios, in one FLINT ring whose generators are known by index."""

import re
from collections import Counter
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx
from sympy import Rational

Poly = Any
"""An fmpq_mpoly of RING. It cannot be hashed, so its text serves as its key."""
Monomial = tuple[tuple[int, int], ...]
"""Pairs of a generator's index and its power."""

GENERATORS = 256
RING = fmpq_mpoly_ctx.get(("v", GENERATORS), "lex")
ONE = RING.constant(1)

# FLINT cannot be interrupted, so it is never given work that might take seconds.
_MOST_PRODUCTS = 400_000
_MOST_TERMS = 6000
_MOST_SPELT = 20_000
_MOST_TERMS_FACTORED = 3000
_HIGHEST_DEGREE_FACTORED = 150


class Unwieldy(Exception):
    """The expression is too large, or of a kind that has no place in a field of real numbers."""


def exact(number: Rational) -> fmpq:
    return fmpq(number.p, number.q)


def rational(number: fmpq) -> Rational:
    return Rational(int(number.p), int(number.q))


_spelt_objects: dict[int, tuple[Poly, str]] = {}
_spelt_values: dict[tuple[Any, ...], list[tuple[Poly, str]]] = {}


def spelling(poly: Poly) -> str:
    """`str(poly)`, remembered: python-flint leaks some 700 bytes a term on each call of that."""
    if known := _spelt_objects.get(id(poly)):
        return known[1]
    if len(_spelt_objects) > _MOST_SPELT:
        _spelt_objects.clear()
        _spelt_values.clear()
    alike = _spelt_values.setdefault((len(poly), *map(str, poly.coeffs()[:4])), [])
    text = next((text for other, text in reversed(alike) if other == poly), None)
    if text is None:
        text = str(poly)
        alike.append((poly, text))
    # The polynomial is kept, so that no other can come to have its id.
    _spelt_objects[id(poly)] = poly, text
    return text


def support(poly: Poly) -> frozenset[int]:
    """The generators that occur."""
    return text_support(spelling(poly))


@lru_cache(maxsize=20_000)
def text_support(text: str) -> frozenset[int]:
    """The generators that occur in the text of a polynomial."""
    return frozenset(map(int, re.findall(r"v(\d+)", text)))


def terms(poly: Poly) -> list[tuple[fmpq, Monomial]]:
    # FLINT's own `terms` spells out every generator, which is far slower than reading the text.
    return list(zip(poly.coeffs(), _monomials(spelling(poly)), strict=False))


@lru_cache(maxsize=20_000)
def _monomials(text: str) -> list[Monomial]:
    return [
        tuple((int(index), int(power or 1)) for index, power in re.findall(r"v(\d+)(?:\^(\d+))?", term))
        for term in re.split(" [+-] ", text)
    ]


def degree(poly: Poly, index: int) -> int:
    return _degrees(spelling(poly)).get(index, 0)


@lru_cache(maxsize=20_000)
def _degrees(text: str) -> dict[int, int]:
    powers = {(int(index), int(power or 1)) for index, power in re.findall(r"v(\d+)(?:\^(\d+))?", text)}
    return dict(sorted(powers))


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """The coefficients in one generator, lowest first."""
    found = []
    while not poly.is_zero():
        poly, remainder = divmod(poly, RING.gen(index))
        found.append(remainder)
    return found


def generator_index(poly: Poly) -> int | None:
    """The index of the generator that the polynomial is, if it is one."""
    match = re.fullmatch(r"v(\d+)", spelling(poly)) if len(poly) == 1 else None
    return int(match[1]) if match else None


def product(left: Poly, right: Poly) -> Poly:
    if len(left) * len(right) > _MOST_PRODUCTS:
        raise Unwieldy
    return left * right


def _power(poly: Poly, n: int) -> Poly:
    if n > 5000:
        raise Unwieldy
    if n <= 1 or len(poly) <= 1:
        return poly**n
    half = _power(poly, n // 2)
    return product(product(half, half), poly ** (n % 2))


_factorisations: dict[str, tuple[fmpq, list[tuple[Poly, int]]]] = {}


def factors(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """A constant, and monic factors with their powers. They are irreducible unless they are huge."""
    key = spelling(poly)
    if key not in _factorisations:
        if len(_factorisations) > 20_000:
            _factorisations.clear()
        unit = fmpq(0) if poly.is_zero() else poly.leading_coefficient()
        _factorisations[key] = unit, [(part / part.leading_coefficient(), n) for part, n in _split(poly)]
    return _factorisations[key]


def _split(poly: Poly) -> list[tuple[Poly, int]]:
    if poly.is_constant():
        return []
    content = poly.term_content()
    found = [(RING.gen(index), power) for index, power in terms(content)[0][1]]
    poly = poly / content
    if poly.is_constant():
        return found
    if len(poly) > _MOST_TERMS_FACTORED or not 1 < poly.total_degree() <= _HIGHEST_DEGREE_FACTORED:
        return [*found, (poly, 1)]
    uses = Counter(index for _, monomial in terms(poly) for index, n in monomial for _ in range(n))
    if 1 in uses.values():
        # A factor free of a generator that occurs once would divide its coefficient, which is a monomial.
        return [*found, (poly, 1)]
    # Factoring costs the square of the ring's size, so it is done in a ring of the generators that occur.
    used = sorted(support(poly))
    ring = fmpq_mpoly_ctx.get(("v", len(used)), "lex")
    small = poly.project_to_context(ring, {index: n for n, index in enumerate(used)})
    return found + [
        (part.project_to_context(RING, dict(enumerate(used))), int(n)) for part, n in small.factor()[1]
    ]


def _gcd(left: Poly, right: Poly) -> Poly:
    if left.is_constant() or right.is_constant() or not support(left) & support(right):
        return ONE
    return left.gcd(right)


class Ratio:
    """A rational function in lowest terms. Whoever divides must know that the divisor is not zero."""

    def __init__(self, top: Poly, bottom: Poly = ONE) -> None:
        self.top, self.bottom = top, bottom

    @staticmethod
    def of(value: "Ratio | fmpq | int") -> "Ratio":
        return value if isinstance(value, Ratio) else Ratio(RING.constant(value))

    @staticmethod
    def _monic(top: Poly, bottom: Poly) -> "Ratio":
        if bottom.is_zero():
            raise Unwieldy
        unit = bottom.leading_coefficient()
        return Ratio(top) if top.is_zero() else Ratio(top / unit, bottom / unit)

    def __add__(self, other: Any) -> "Ratio":
        other = Ratio.of(other)
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(self.top + other.top)
        shared = self.bottom if self.bottom == other.bottom else _gcd(self.bottom, other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        top = product(self.top, theirs) + product(other.top, mine)
        common = _gcd(top, shared)
        return Ratio._monic(top / common, product(mine, other.bottom / common))

    def __mul__(self, other: Any) -> "Ratio":
        other = Ratio.of(other)
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(product(self.top, other.top))
        first, second = _gcd(self.top, other.bottom), _gcd(other.top, self.bottom)
        return Ratio._monic(
            product(self.top / first, other.top / second), product(self.bottom / second, other.bottom / first)
        )

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Any) -> "Ratio":
        return self + -Ratio.of(other)

    def __truediv__(self, other: Any) -> "Ratio":
        return self * Ratio.of(other) ** -1

    def __pow__(self, n: int) -> "Ratio":
        top, bottom = _power(self.top, abs(n)), _power(self.bottom, abs(n))
        return Ratio._monic(top, bottom) if n >= 0 else Ratio._monic(bottom, top)

    def __eq__(self, other: Any) -> bool:
        if other is None:
            return False
        other = Ratio.of(other)
        return self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        return hash(self.key)

    @cached_property
    def key(self) -> str:
        return (
            spelling(self.top) if self.bottom.is_one() else f"{spelling(self.top)} / {spelling(self.bottom)}"
        )

    @property
    def constant(self) -> fmpq | None:
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        return fmpq(0) if self.top.is_zero() else self.top.leading_coefficient()

    @property
    def support(self) -> frozenset[int]:
        return text_support(self.key)

    def degree(self, index: int) -> int:
        return _degrees(self.key).get(index, 0)


def rewritten(poly: Poly, index: int, power: int, value: Ratio) -> Ratio:
    """The polynomial with `value` put for that power of one generator."""
    parts, generator = coefficients(poly, index), RING.gen(index)
    total, scale = RING.constant(0), ONE
    for n, start in enumerate(reversed(range(0, len(parts), power))):
        scale = product(scale, value.bottom) if n else ONE
        block = sum(part * generator**k for k, part in enumerate(parts[start : start + power]))
        total = product(total, value.top) + product(block, scale)
        if len(total) > _MOST_TERMS:
            raise Unwieldy
    return Ratio(total) / Ratio(scale)


def combination(target: dict[Any, fmpq], columns: list[dict[Any, fmpq]]) -> list[fmpq] | None:
    """Rational weights of sparse columns that sum to the target, using the earliest columns that serve."""
    rows = list({key: None for column in columns for key in column})
    if not target.keys() <= set(rows):
        return None
    weights = [fmpq(0)] * len(columns)
    if not rows:
        return weights
    echelon, rank = fmpq_mat([[column.get(key, 0) for column in (*columns, target)] for key in rows]).rref()
    for row in echelon.tolist()[:rank]:
        pivot = next(n for n, entry in enumerate(row) if entry != 0)
        if pivot == len(columns):
            return None
        weights[pivot] = row[-1]
    return weights
