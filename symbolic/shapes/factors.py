"""Factors of a function, and other functions with its signs whose derivatives are simpler."""

from collections.abc import Iterator
from functools import lru_cache, reduce
from operator import add, mul

from sympy import Add, Expr, Mul, exp

from symbolic.algebra.normal_form import is_zero, simplified
from symbolic.algebra.polynomials import (
    GENERATORS,
    RING,
    Poly,
    Ratio,
    Unwieldy,
    exact,
    factors,
    rational,
    terms,
)
from symbolic.core.goal import Step
from symbolic.core.special import Phi, Psi, phi
from symbolic.shapes.charts import Finding, raised, times
from symbolic.shapes.curve import Curve
from symbolic.shapes.structure import coefficients, moving_atoms, parts, replaced

_HIGHEST_POWER = 20


@lru_cache(maxsize=2000)
def factorised(expr: Expr, expanded: bool = False) -> tuple[tuple[Expr, int], ...]:
    """Factors and their powers, as a rational function of its atoms.

    Unlike the normal form, it keeps each atom as written, and so assumes nothing about any of them.
    An irreducible polynomial is kept as written too, unless `expanded`.
    """
    atoms: dict[Expr, int] = {}

    def read(node: Expr) -> Ratio:
        if node.is_Rational:
            return Ratio.of(exact(node))
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, map(read, node.args))
        base, power = node.as_base_exp()
        whole, rest = power.as_coeff_Mul()
        if node.is_Pow and power.is_Integer:
            return read(base) ** int(power)
        if isinstance(node, exp) and whole.is_Integer and whole != 1 and abs(whole) <= _HIGHEST_POWER:
            return read(exp(rest)) ** int(whole)
        if len(atoms) == GENERATORS:
            raise Unwieldy
        return Ratio(RING.gen(atoms.setdefault(node, len(atoms))))

    def written(poly: Poly) -> Expr:
        named = list(atoms)
        return Add(*(Mul(rational(c), *(named[i] ** n for i, n in monomial)) for c, monomial in terms(poly)))

    try:
        value = read(expr)
        (unit, above), (_, below) = factors(value.top), factors(value.bottom)
    except Unwieldy:
        return ((expr, 1),)
    signed = [*above, *((poly, -power) for poly, power in below)]
    if not expanded and [power for _, power in signed] == [1]:
        return ((expr, 1),)
    return (rational(unit), 1), *((written(poly), power) for poly, power in signed)


def essential(curve: Curve) -> tuple[Finding, list[tuple[Expr, int]]] | None:
    """The sign of the factors that never vanish, and the other factors with their powers."""
    signs, rest = {"+"}, []
    steps: list[Step] = []
    for factor, power in factorised(curve.body):
        part = curve.with_body(factor)
        found = curve.enquiry.sign(factor, curve.context) if part.is_constant else part.strict_sign()
        if found and "0" not in found.charts:
            signs = {times(raised(one, power), other) for one in found.charts for other in signs}
            steps += found.steps
        elif power > 0 and not part.is_constant:
            rest.append((factor, power))
        else:
            return None
    return Finding(frozenset(signs), tuple(steps)), rest


def proportion(curve: Curve, other: Expr) -> Finding | None:
    """The sign of the factor, never zero, by which the curve differs from `other` where both have values."""
    if curve.body == other:
        return Finding(frozenset("+"))
    inside, prover = curve.inside, curve.enquiry.prover
    # The quotient has no value at a root, so what is made of it is only a suggestion.
    ratio = curve.enquiry.remembered(
        (curve.body, other, inside), lambda: simplified(curve.body / other, inside, prover)
    )
    if not (sign := curve.with_body(ratio).strict_sign()) or not curve.enquiry.has_value(ratio, inside):
        return None
    return sign if is_zero(curve.body - ratio * other, inside, prover) else None


def rescalings(curve: Curve) -> Iterator[Expr]:
    """Multipliers after which differentiating may remove a transcendental part."""
    atoms = [atom for atom in moving_atoms(curve.body, curve.variable) if atom != curve.variable]
    for atom in sorted(atoms, key=lambda atom: -len(parts(atom, Expr)))[:2]:
        if not (found := coefficients(curve.body, atom)):
            continue
        if isinstance(atom, Psi):
            yield phi(atom.args[0])
            yield phi(atom.args[0]) / found[-1]
        elif isinstance(atom, exp | phi) or atom.is_Pow:
            yield 1 / (found[-1] * atom ** (len(found) - 1))
        else:
            yield 1 / found[-1]


def rescaled(body: Expr, multiplier: Expr) -> Expr:
    """The product, multiplied out by its transcendental parts so that it cancels."""
    ratios = {ratio: Phi(ratio.args[0]) / phi(ratio.args[0]) for ratio in parts(body, Psi)}
    return Mul(*(factor**power for factor, power in factorised(replaced(body, ratios) * multiplier, True)))
