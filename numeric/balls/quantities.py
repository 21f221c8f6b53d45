"""A quantity's domain check, its certified digits, and its mpmath function."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
from flint import arb
from mpmath.libmp import from_man_exp, to_rational
from sympy import Basic, Expr, Rational, S, Symbol

from numeric.balls.arithmetic.base import attempt
from numeric.balls.arithmetic.exact import vanishes
from numeric.balls.evaluation import ball, exact_value, precisions, truth
from numeric.balls.precision import Imprecise, NoValue, Unsupported, with_precision
from symbolic.core.definition import Definition
from symbolic.core.domain import Domain
from symbolic.core.evidence import Point
from symbolic.core.logic import conjuncts
from symbolic.core.sums import Entry
from symbolic.errors import DomainError, InputError, PrecisionError, unknown_name
from symbolic.printing import text

_GUARD_BITS = 24
_LOG2_10 = math.log2(10)


def admit(definition: Definition, point: Point) -> None:
    """Raise DomainError unless the point is certainly in the quantity's domain."""
    lengths = {}
    for symbol, domain in definition.domains.items():
        if symbol not in point:
            raise InputError(f"{definition.name} needs a value for {symbol}, in {domain}.")
        value: Any = point[symbol]
        if isinstance(value, tuple) != isinstance(symbol, Entry) or value == ():
            kind = "a list of one or more numbers" if isinstance(symbol, Entry) else "one number, not a list"
            raise DomainError(f"{definition.name} needs {symbol} to be {kind}.")
        if isinstance(value, tuple):
            lengths[symbol] = len(value)
            for position, entry in enumerate(value, 1):
                _admit_number(definition, symbol, entry, domain, position)
        else:
            _admit_number(definition, symbol, value, domain, None)
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"{symbol} has {length}" for symbol, length in lengths.items())
        raise DomainError(f"{definition.name} needs lists of one length, but {sizes}.")
    for condition, part in (
        (each, part) for each in definition.conditions for part in conjuncts(each.formula)
    ):
        met = truth(part, point)
        if not met:
            outcome = "fails" if met is False else "could not be certified"
            said = next((f" {words}" for sign, words in condition.diagnoses if truth(sign, point)), "")
            place = _place(definition, point)
            raise DomainError(f"{definition.name} needs {text(part)}, which {outcome}{place}.{said}")


def _admit_number(
    definition: Definition, symbol: Symbol, value: Expr, domain: Domain, position: int | None
) -> None:
    inside = _rational_inside(value, domain)
    if inside is None:
        inside = attempt(ball, value, {}, 256) is not None and truth(domain.contains(value), {})
    if not inside:
        name = f"{symbol}" if position is None else f"entry {position} of {symbol}"
        verb = "could not be placed in" if inside is None else "is outside"
        raise DomainError(
            f"{name} = {_shown(value)} {verb} the domain of {definition.name}: {symbol} must be "
            f"{'real' if domain == Domain() else f'in {domain}'}."
        )


def _rational_inside(value: Expr, domain: Domain) -> bool | None:
    """The usual case in integer arithmetic, since it is on the path of every evaluation."""
    if not value.is_Rational:
        return None
    for end, closed, side in ((domain.low, domain.low_closed, 1), (domain.high, domain.high_closed, -1)):
        if end.is_Rational:
            margin = side * (value.p * end.q - end.p * value.q)
            if margin < 0 or margin == 0 and not closed:
                return False
        elif end is not S.Infinity and end is not S.NegativeInfinity:
            return None
    return True


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value))}]"
    if not value.is_Rational:
        return text(value)
    size = max(abs(value.p), value.q).bit_length()
    if size < 200 and 10**60 % value.q:
        return str(value)
    return mpmath.nstr(mpmath.fdiv(value.p, value.q, dps=50), 40).removesuffix(".0")


def _place(definition: Definition, point: Point) -> str:
    values = ", ".join(f"{symbol} = {_shown(point[symbol])}" for symbol in definition.domains)
    return f" at {values}" if values else ""


def certified_value(definition: Definition, point: Point, digits: int) -> mpmath.mpf:
    """The quantity at a point of its domain, which is checked, with every one of `digits` digits certified.

    The result keeps its digits whatever mpmath's precision is. If they cannot be certified there are none:
    it raises PrecisionError.
    """
    if isinstance(digits, bool) or not isinstance(digits, int) or digits < 1:
        raise InputError(f"digits must be a whole number of at least 1, not {digits!r}.")
    admit(definition, point)
    try:
        found = _accurate_ball(definition.expr, point, digits)
    except NoValue as failure:
        raise DomainError(f"{definition.name} has no value{_place(definition, point)}: {failure}.") from None
    except Imprecise as failure:
        raise PrecisionError(
            f"Could not certify {digits} digits of {definition.name}{_place(definition, point)}: {failure}."
        ) from None
    mantissa, exponent = found.mid().man_exp()
    return mpmath.mp.make_mpf(from_man_exp(int(mantissa), int(exponent)))


def _accurate_ball(expr: Expr, point: Point, digits: int) -> arb:
    needed = int(digits * _LOG2_10) + 6
    accurate, failure, reached = None, Imprecise(), -math.inf
    for bits in precisions(expr, point, max(needed + _GUARD_BITS, 64)):
        try:
            found = ball(expr, point, bits)
        except Unsupported:
            raise
        except Imprecise as error:
            failure = error
            continue
        if found.rel_accuracy_bits() >= needed:
            # A second ball on the edge between two roundings is taken for a tie: either is as near.
            if accurate is not None or with_precision(bits, _rounds_one_way, found, digits):
                return found
            accurate = found
        elif found.contains(0):
            exact = attempt(exact_value, expr, point, bits)
            if exact is not None and (exact.is_Rational or vanishes(exact)):
                expr = exact if exact.is_Rational else S.Zero
            failure = Imprecise(f"at {bits} bits it cannot be told from zero")
        else:
            known = max(int(found.rel_accuracy_bits() / _LOG2_10) - 2, 0)
            failure = Imprecise(f"only {known} could be, at {bits} bits")
            if known <= reached:
                break
            reached = known
    if accurate is None:
        raise failure
    return accurate


def _rounds_one_way(found: arb, digits: int) -> bool:
    if found.is_exact():
        return True
    size = abs(found)
    shift = digits - 1 - (size.log() / arb.const_log10()).mid().floor()
    return not (size * arb(10) ** shift + 0.5).contains_integer()


def mpmath_function(definition: Definition) -> Callable[..., mpmath.mpf]:
    """A function of the quantity's keywords, right to mpmath's precision at the time of each call."""
    symbols = {symbol.name: symbol for symbol in definition.domains}

    def function(**arguments: Any) -> mpmath.mpf:
        point = {}
        for name, value in arguments.items():
            if name not in symbols:
                raise unknown_name("argument", name, symbols)
            listed = isinstance(value, Iterable) and not isinstance(value, str)
            point[symbols[name]] = tuple(_exact(name, x) for x in value) if listed else _exact(name, value)
        return +certified_value(definition, point, mpmath.mp.dps + 2)

    function.__name__ = function.__qualname__ = definition.name
    function.__doc__ = f"{definition.name}({', '.join(symbols)}) at mpmath's working precision."
    return function


def _exact(name: str, value: Any) -> Expr:
    """A binary number is taken as it stands, as mpmath takes it; text is an exact decimal."""
    if isinstance(value, str):
        from symbolic.text import parse_number

        return parse_number(value)
    if isinstance(value, Basic) and not value.free_symbols:
        return value
    try:
        if isinstance(value, int | Fraction | Decimal):
            return Rational(*value.as_integer_ratio())
        number = mpmath.mpmathify(value)
        if mpmath.isfinite(number):
            return Rational(*to_rational(number._mpf_))
    except (TypeError, ValueError, OverflowError, AttributeError):
        pass
    raise InputError(f"{name} must be a finite real number, not {value!r}.")
