"""Rational powers and absolute values, each expressed by earlier ones where it can be."""

from itertools import product
from math import gcd, lcm, prod

from flint import fmpq, fmpz
from sympy import Abs, Rational

from symbolic.algebra.field import Field
from symbolic.algebra.knowledge import NOT_MINUS, NOT_PLUS, PLUS
from symbolic.algebra.polynomials import RING, Ratio, Unwieldy, factors, generator_index

HIGHEST_ROOT = 100
"""A power whose exponent has a larger denominator is treated as an exponential."""

Exponents = dict[Ratio, fmpq]
"""The absolute value of a product of powers of primes and irreducible polynomials."""


def exponents(field: Field, value: Ratio, scale: fmpq | int = 1) -> Exponents:
    """The factors of a value that is not identically zero, with roots opened up."""
    found: Exponents = {}

    def add(base: Ratio, power: fmpq) -> None:
        index = generator_index(base.top)
        if (
            index in field.rules
            and field.applied(root_head(field.rules[index][0]), field.rules[index][1]) == base
        ):
            degree, radicand = field.rules[index]
            parts = exponents(field, radicand, power / degree)
        else:
            parts = {base: power}
        for part, n in parts.items():
            found[part] = found.get(part, 0) + n

    value = field.reduced(value)
    if value == 0:
        raise Unwieldy
    for poly, side in ((value.top, fmpq(scale)), (value.bottom, -fmpq(scale))):
        unit, parts = factors(poly)
        for part, n in parts:
            add(Ratio(part), side * n)
        for whole, way in ((abs(unit.p), side), (unit.q, -side)):
            for prime, n in fmpz(whole).factor() if whole < 2**64 else [(whole, 1)]:
                add(Ratio.of(prime), way * n)
    return {base: power for base, power in found.items() if power != 0}


def root_head(degree: int) -> tuple[str, int]:
    return "root", degree


def absolute(field: Field, value: Ratio) -> Ratio:
    signs = field.signs(value)
    if signs <= NOT_MINUS or signs <= NOT_PLUS:
        return value if signs <= NOT_MINUS else -value
    value = field.reduced(value)
    known, rest = field.knowledge.undecided(value)
    odd = prod((Ratio(part) for part, n in rest if n == 1), start=Ratio.of(1))
    size = field.applied(Abs, odd)
    if size is None:
        atom = field.generator(
            Abs(field.expr(odd), evaluate=False), NOT_MINUS if 0 in field.signs(odd) else PLUS
        )
        size = field.record(Abs, (odd,), atom)
    # A factor of the denominator is not zero, so it may be divided by; the others cancel.
    return value / odd * size * (1 if known <= PLUS else -1)


def radical(field: Field, base: Ratio, power: fmpq) -> Ratio:
    """The power of a base that is known not to be negative, nor zero if the power is."""
    if power.q == 1:
        return field.reduced(base ** int(power.p))
    if field.reduced(base) == 0:
        return Ratio.of(0)
    result, entangled = Ratio.of(1), {}
    for part, n in exponents(field, base, power).items():
        index = generator_index(part.top)
        if n.q == 1:
            entangled[part] = n
        elif index is not None and index not in field.rules and field.signs(part) <= NOT_MINUS:
            result *= _refined(field, index, int(n.q)) ** int(n.p)
        elif part.constant is not None:
            result *= _root(field, part, int(n.q)) ** int(n.p % n.q) * part ** int(n.floor())
        else:
            entangled[part] = n
    return field.reduced(result * _product_of_powers(field, entangled))


def _refined(field: Field, index: int, degree: int) -> Ratio:
    """Retire a generator in favour of its root."""
    old = Ratio(RING.gen(index))
    root = field.generator(field.atoms[index] ** Rational(1, degree), field.signs(old))
    field.retire(index, root**degree)
    return root


def _root(field: Field, radicand: Ratio, degree: int) -> Ratio:
    """A root of a radicand that is known not to be negative."""
    known = field.applied(root_head(degree), radicand)
    if known is not None:
        return known
    kin = [root for root in _roots(field) if field.equal(root[1], radicand)]
    finest = lcm(degree, *(n for n, _, _ in kin))
    for n, _, value in kin:
        if n == finest:
            return value ** (finest // degree)
    root = field.generator(field.expr(radicand) ** Rational(1, finest), field.signs(radicand) & NOT_MINUS)
    field.rules[len(field.atoms) - 1] = finest, radicand
    for n, _, value in kin:
        field.retire(min(value.support), root ** (finest // n))
    return field.record(root_head(finest), (radicand,), root) ** (finest // degree)


def _roots(field: Field) -> list[tuple[int, Ratio, Ratio]]:
    """The degree, radicand and generator of each root that is in use."""
    return [
        (rule[0], known.arguments[0], known.value)
        for known in field.applications
        if (rule := field.rules.get(generator_index(known.value.top))) and known.head == root_head(rule[0])  # type: ignore[arg-type]
    ]


def _product_of_powers(field: Field, wanted: Exponents) -> Ratio:
    if all(n.q == 1 for n in wanted.values()):
        return absolute(field, _whole(wanted))
    if (found := _from_earlier_roots(field, wanted)) is not None:
        return found
    degree = lcm(*(int(n.q) for n in wanted.values()))
    inside = {part: (n - n.floor()) * degree for part, n in wanted.items()}
    shared = gcd(*(int(n.p) for n in inside.values()))
    radicand = absolute(field, _whole({part: n / shared for part, n in inside.items()}))
    outside = absolute(field, _whole({part: fmpq(n.floor()) for part, n in wanted.items()}))
    return _root(field, radicand, degree) ** shared * outside


def _from_earlier_roots(field: Field, wanted: Exponents) -> Ratio | None:
    roots = [
        (n, exponents(field, radicand, fmpq(1, n)), value)
        for n, radicand, value in _roots(field)
        if field.reduced(radicand) != 0
    ]
    roots = [root for root in roots if root[1].keys() & wanted.keys()]
    if prod(n for n, _, _ in roots) > 256:
        return None
    for powers in product(*(range(n) for n, _, _ in roots)):
        left, taken = dict(wanted), Ratio.of(1)
        for k, (_, parts, value) in zip(powers, roots, strict=True):
            taken *= value**k
            left |= {part: left.get(part, 0) - k * n for part, n in parts.items()}
        numbers = {part: n for part, n in left.items() if part.constant is not None}
        others = {part: n for part, n in left.items() if part.constant is None}
        if all(n.q == 1 and (n >= 0 or 0 not in field.signs(part)) for part, n in others.items()):
            constant = prod((radical(field, part, n) for part, n in numbers.items()), start=taken)
            return constant * absolute(field, _whole(others))
    return None


def _whole(powers: Exponents) -> Ratio:
    return prod((part ** int(n.p) for part, n in powers.items()), start=Ratio.of(1))
