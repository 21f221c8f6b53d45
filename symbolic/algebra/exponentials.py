"""exp, log, sin and cos. A new one becomes a generator only if it is independent of the earlier ones.

By Risch's structure theorem, that is a question of linear algebra over the rationals.
"""

from math import prod

from flint import fmpq
from sympy import Expr, Pow, cos, exp, log, sin

from symbolic.algebra.field import Field, common_denominator
from symbolic.algebra.knowledge import MINUS, NOT_MINUS, NOT_PLUS, PLUS
from symbolic.algebra.polynomials import (
    ONE,
    RING,
    Poly,
    Ratio,
    coefficients,
    combination,
    factors,
    generator_index,
    product,
    support,
    terms,
)
from symbolic.algebra.radicals import HIGHEST_ROOT, exponents, radical
from symbolic.core.special import phi

# A relation of higher degree than this would cost more than it tells.
_HIGHEST_POWER = 64
_HIGHEST_MULTIPLE = 12


def weights(field: Field, target: Ratio, columns: list[Ratio]) -> list[fmpq] | None:
    """Rational numbers with which the columns sum to the target."""
    values = [field.reduced(value) for value in (*columns, target)]
    for _ in range(3):
        common = ONE
        for value in values:
            common = product(common, (Ratio(value.bottom) / Ratio(common)).top)
        values = [field.reduced(value * Ratio(common)) for value in values]
        if all(value.bottom.is_one() for value in values):
            *rest, last = [{monomial: weight for weight, monomial in terms(value.top)} for value in values]
            return combination(last, rest)
    return None


def _modest(found: list[fmpq], limit: int) -> bool:
    return all(abs(weight.p) <= limit and weight.q <= limit for weight in found)


def exponential(field: Field, u: Ratio) -> Ratio:
    known = field.applied(exp, u)
    if known is None:
        known = _dependent(field, u)
        if known is None:
            known = _independent(field, u)
        field.record(exp, (u,), known)
        field.learn(known, PLUS)
        field.learn(known - 1, field.signs(u))
    return field.reduced(known)


def density(field: Field, u: Ratio, root_two_pi: Ratio) -> Ratio:
    """The normal density, which is a generator itself unless an exponential already accounts for it."""
    exponent = field.reduced(u * u * fmpq(-1, 2))
    if field.applied(exp, exponent) is None and _dependent(field, exponent) is None:
        value = field.generator(phi(field.factored(u)), PLUS) * root_two_pi
        field.exponentials.append((exponent, value))
    return field.reduced(exponential(field, exponent) / root_two_pi)


def _dependent(field: Field, u: Ratio) -> Ratio | None:
    if field.reduced(u) == 0:
        return Ratio.of(1)
    is_number = field.reduced(u).constant is not None
    pairs = field.logarithms + [
        pair for pair in field.exponentials if (pair[0].constant is not None) == is_number
    ]
    found = weights(field, u, [Ratio.of(0 if is_number else 1)] + [exponent for exponent, _ in pairs])
    if found is None or not any(found[1:]) or not _modest(found[1:], _HIGHEST_POWER):
        return None
    powers = (radical(field, value, n) for n, (_, value) in zip(found[1:], pairs, strict=True) if n != 0)
    return prod(powers, start=exponential(field, Ratio.of(found[0])) if found[0] != 0 else Ratio.of(1))


def _independent(field: Field, u: Ratio) -> Ratio:
    u, outside = field.reduced(u), Ratio.of(1)
    if u.bottom.is_one():
        plain = {monomial: weight for weight, monomial in terms(u.top)}
        for logarithm, argument in field.logarithms:
            n = plain.get(terms(logarithm.top)[0][1])
            if n is not None and _modest([n], HIGHEST_ROOT):
                u, outside = u - logarithm * n, outside * radical(field, argument, n)
    if outside != 1:
        return outside * exponential(field, u)
    value = field.generator(_shown(field, u), PLUS)
    field.exponentials.append((u, value))
    return value


def _shown(field: Field, u: Ratio) -> Expr:
    """exp(u), written as a power when u is a multiple of a logarithm, or of a sum of them."""
    logs = {min(value.support): argument for value, argument in field.logarithms}
    for part, _ in reversed(factors(u.top)[1]):
        summands = terms(part * common_denominator(part))
        if part.total_degree() == 1 and all(monomial and monomial[0][0] in logs for _, monomial in summands):
            base = prod((logs[monomial[0][0]] ** int(n.p) for n, monomial in summands), start=Ratio.of(1))
            exponent = u / Ratio(part * common_denominator(part))
            if exponent.constant is None and all(abs(n) <= _HIGHEST_MULTIPLE for n, _ in summands):
                return Pow(field.factored(base), field.factored(exponent))
    return exp(field.factored(u))


def logarithm(field: Field, value: Ratio) -> Ratio:
    """The logarithm of a value that is known to be positive."""
    known = field.applied(log, value)
    if known is None:
        known = field.record(log, (value,), _logarithm(field, field.reduced(value)))
        field.learn(known, field.signs(value - 1))
    return known


def _logarithm(field: Field, value: Ratio) -> Ratio:
    wanted = exponents(field, value)
    for exponent, power in field.exponentials:
        parts = exponents(field, power)
        pivot = max(
            parts,
            key=lambda part: (not field.is_constant(part.top), max(part.support, default=-1)),
            default=None,
        )
        if pivot in wanted and generator_index(pivot.top) is not None and _alone(field, parts, pivot):
            n = wanted[pivot] / parts[pivot]
            return exponent * n + logarithm(field, value / radical(field, power, n))
    pairs = [(u, argument, exponents(field, argument)) for u, argument in field.logarithms]
    found = combination(wanted, [parts for _, _, parts in pairs])
    if found is not None:
        return sum((u * n for n, (u, _, _) in zip(found, pairs, strict=True)), Ratio.of(0))
    if varying := _varying(field, wanted):
        found = combination(varying, [_varying(field, parts) for _, _, parts in pairs])
        if found is not None and _modest(found, _HIGHEST_MULTIPLE):
            used = [(n, u, argument) for n, (u, argument, _) in zip(found, pairs, strict=True) if n != 0]
            rest = field.reduced(prod((radical(field, argument, -n) for n, _, argument in used), start=value))
            if field.is_constant(rest.top) and field.is_constant(rest.bottom):
                return sum((u * n for n, u, _ in used), logarithm(field, rest))
    is_monomial = len(wanted) == 1 or (value.constant is None and all(len(base.top) == 1 for base in wanted))
    if is_monomial and list(wanted.values()) != [1] and all(field.signs(base) <= PLUS for base in wanted):
        return sum((logarithm(field, base) * n for base, n in wanted.items()), Ratio.of(0))
    atom = field.generator(log(field.factored(value), evaluate=False))
    field.logarithms.append((atom, value))
    return atom


def _alone(field: Field, parts: dict[Ratio, fmpq], pivot: Ratio) -> bool:
    """Whether the pivot is all that an exponential holds, but for the constant of a normal density."""
    return len(parts) == 1 or list(_varying(field, parts)) == [pivot]


def _varying(field: Field, parts: dict[Ratio, fmpq]) -> dict[Ratio, fmpq]:
    return {part: n for part, n in parts.items() if not field.is_constant(part.top)}


def log_of_ratio(field: Field, poly: Poly) -> Ratio | None:
    """log(A/B), which has the sign of the polynomial A - B, if taking it brings an exponent down.

    It is not worth burying a sum of powers in a logarithm, unless that frees a power of powers.
    """
    powers = {n for _, value in field.exponentials for n in value.support if field.atoms[n].free_symbols}
    for index in sorted(powers & support(poly), reverse=True):
        parts = [Ratio(c * RING.gen(index) ** n) for n, c in enumerate(coefficients(poly, index)) if c]
        if len(parts) == 2 and {field.signs(part) for part in parts} == {PLUS, MINUS}:
            high, low = parts if field.signs(parts[0]) == PLUS else parts[::-1]
            sums = (part for side in parts for part, _ in factors(side.top)[1] if len(part) > 1)
            is_nested = any(field.atoms[index].has(field.atoms[n]) for n in powers - {index})
            if is_nested or not any(support(part) & powers for part in sums):
                return logarithm(field, field.reduced(-high / low))
    return None


def circle(field: Field, u: Ratio) -> tuple[Ratio, Ratio]:
    """cos(u) and sin(u)."""
    if field.applied(cos, u) is None:
        cosine, sine = _rotation(field, field.reduced(u))
        field.record(cos, (u,), cosine)
        field.record(sin, (u,), sine)
    return field.applied(cos, u), field.applied(sin, u)  # type: ignore[return-value]


def _rotation(field: Field, u: Ratio) -> tuple[Ratio, Ratio]:
    found = weights(field, u, [angle for angle, _, _ in field.angles])
    if found is None or not _modest(found, _HIGHEST_MULTIPLE):
        return _new_angle(field, u)
    total = Ratio.of(1), Ratio.of(0)
    for position, n in enumerate(found):
        angle, *turn = field.angles[position]
        if n.q != 1:
            if any(field.rules.get(min(part.support), (0,))[0] == 1 for part in turn):
                return _new_angle(field, u)
            finer = _new_angle(field, angle / n.q)
            for old, new in zip(turn, _turned((Ratio.of(1), Ratio.of(0)), finer, int(n.q)), strict=True):
                field.retire(min(old.support), field.reduced(new))
            field.angles[position] = field.angles.pop()
            turn = list(finer)
        total = _turned(total, (turn[0], turn[1]), int(n.p))
    return field.reduced(total[0]), field.reduced(total[1])


def _turned(start: tuple[Ratio, Ratio], turn: tuple[Ratio, Ratio], count: int) -> tuple[Ratio, Ratio]:
    (x, y), cosine, sine = start, turn[0], turn[1] if count > 0 else -turn[1]
    for _ in range(abs(count)):
        x, y = x * cosine - y * sine, x * sine + y * cosine
    return x, y


def _new_angle(field: Field, u: Ratio) -> tuple[Ratio, Ratio]:
    shown = field.factored(u)
    cosine, sine = field.generator(cos(shown)), field.generator(sin(shown))
    field.rules[len(field.atoms) - 1] = 2, -cosine * cosine + 1
    for value in (cosine, sine):
        field.learn(value + 1, NOT_MINUS)
        field.learn(value - 1, NOT_PLUS)
    field.angles.append((u, cosine, sine))
    return cosine, sine
