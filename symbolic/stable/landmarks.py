"""The places where an integrand changes quickly or has a kink, read from its formula."""

from collections.abc import Iterator
from itertools import combinations

from sympy import (
    Abs,
    Dummy,
    Expr,
    Heaviside,
    Integral,
    Max,
    Min,
    Piecewise,
    S,
    Symbol,
    atan,
    cosh,
    erf,
    erfc,
    exp,
    log,
    sign,
    sqrt,
    tanh,
)
from sympy.core.relational import Relational

from symbolic.core.special import Phi, Phi2, Phi_inv, phi

# Past this many widths from its centre, a bell or a step is flat to about the precision of a float.
_WIDTHS = 8
_E_FOLDS = 36
_INVERSES = {log: exp, exp: log, Phi: Phi_inv, Phi_inv: Phi}


def landmarks(integrand: Expr, x: Symbol, low: Expr, high: Expr) -> list[Expr]:
    """Points at which to cut the range. They are hints: one may be outside it, or have no value."""
    found: dict[Expr, None] = {}
    for part in _parts(integrand, x, set()):
        for feature, level in _features(part, x, low, high):
            found.update(dict.fromkeys(_solutions(feature, level, x)))
    return [point for point in found if not point.has(S.ImaginaryUnit, S.ComplexInfinity, S.NaN)]


def _parts(node: Expr, x: Symbol, seen: set[Expr]) -> Iterator[Expr]:
    if node not in seen and not isinstance(node, Integral) and node.has(x):
        seen.add(node)
        yield node
        for arg in node.args:
            yield from _parts(arg, x, seen)


def _features(part: Expr, x: Symbol, low: Expr, high: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Pairs (u, level): something happens where u equals the level."""
    if isinstance(part, phi | Phi | Phi2 | erf | erfc | tanh | cosh | atan):
        for argument in part.args[:2]:
            yield from ((argument, S(level)) for level in (-_WIDTHS, 0, _WIDTHS))
    elif isinstance(part, Abs | sign | Heaviside) or (part.is_Pow and part.exp == 2):
        yield part.args[0], S.Zero
    elif isinstance(part, Min | Max):
        yield from ((a - b, S.Zero) for a, b in combinations(part.args, 2))
    elif isinstance(part, Piecewise):
        relations = {relation for _, condition in part.args for relation in condition.atoms(Relational)}
        yield from ((relation.lhs - relation.rhs, S.Zero) for relation in sorted(relations, key=str))
    elif isinstance(part, exp):
        yield from _exponent_features(part.exp, x, low, high)


def _exponent_features(exponent: Expr, x: Symbol, low: Expr, high: Expr) -> Iterator[tuple[Expr, Expr]]:
    for u in (x, *sorted((part for part in exponent.atoms(log, Phi_inv, Abs) if part.has(x)), key=str)):
        y = Dummy(real=True)
        curve = exponent.xreplace({u: y})
        if curve.has(x) or not curve.is_polynomial(y):
            continue
        slope, bend = curve.diff(y), curve.diff(y, 2)
        if bend is S.Zero and slope is not S.Zero:
            reach = _E_FOLDS / Abs(slope)
            starts = [end for end in (low, high) if not end.is_infinite] if u is x else []
            yield from ((u, start + step) for start in starts or [S.Zero] for step in (-reach, reach))
        elif bend is not S.Zero and not bend.has(y):
            centre, width = -slope.xreplace({y: S.Zero}) / bend, 1 / sqrt(Abs(bend))
            yield from ((u, centre + n * width) for n in (-_WIDTHS, 0, _WIDTHS))


def _solutions(u: Expr, level: Expr, x: Symbol) -> Iterator[Expr]:
    """Where u equals the level, if x occurs in u once or linearly."""
    if u == x:
        yield level
        return
    varying = [arg for arg in u.args if arg.has(x)]
    if len(varying) > 1:
        if u.is_polynomial(x) and (slope := u.diff(x)) is not S.Zero and not slope.has(x):
            yield (level - u.xreplace({x: S.Zero})) / slope
    elif varying and (u.is_Add or u.is_Mul):
        rest = u.func(*(arg for arg in u.args if arg is not varying[0]))
        yield from _solutions(varying[0], level - rest if u.is_Add else level / rest, x)
    elif varying and u.func in _INVERSES:
        yield from _solutions(varying[0], _INVERSES[u.func](level), x)
    elif varying and (isinstance(u, Abs) or (u.is_Pow and u.exp.is_Rational)):
        size = level ** (1 / u.exp) if u.is_Pow else level
        for value in (size, -size) if isinstance(u, Abs) or u.exp.is_even else (size,):
            yield from _solutions(varying[0], value, x)
