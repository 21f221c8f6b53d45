"""Limits on text and on exact numbers, checked before the work that would exhaust time or memory."""

import math
from collections.abc import Iterable
from decimal import Decimal

from sympy import Add, Expr, Integer, Mul, Rational, S, log, multiplicity, primerange

from symbolic.errors import InputError

MAX_LENGTH = 200_000
MAX_NESTING = 60
MAX_TREE_DEPTH = 190
MAX_DIGITS = 100_000
MAX_ROOT_DIGITS = 1_000
MAX_ARGUMENT_DIGITS = 100
MAX_EXPONENT = 1_000_000
MAX_ORDER = 20
MAX_SECONDS = 20

TOO_DEEP = f"This is nested too deeply: the limit is {MAX_NESTING} levels. Name a part in an assumption."
_TOO_LONG = f"This number would have more than {MAX_DIGITS:,} digits, which is the limit."


class TooLarge(InputError):
    """Past a limit. The builder adds the place."""


def check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The text has {len(text):,} characters; the limit is {MAX_LENGTH:,}. Split the claim."
        )


def exact_number(written: str) -> Rational:
    """The value of 12, 0.5, 1e-3, 5% or 1/2."""
    if "/" in written:
        return Rational(*map(int, written.split("/")))
    mantissa, _, exponent = written.lower().rstrip("%").partition("e")
    if len(exponent) > 9 or len(mantissa) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise TooLarge(_TOO_LONG)
    top, bottom = Decimal(written.rstrip("%")).as_integer_ratio()
    return Rational(top, bottom * 100 if written.endswith("%") else bottom)


def _digits(number: Expr) -> float:
    return math.log10(max(abs(number.p), number.q))


def check_product(factors: Iterable[Expr]) -> None:
    coefficients = [factor.as_coeff_Mul(rational=True)[0] for factor in factors]
    if sum(map(_digits, coefficients)) > 2 * MAX_DIGITS:
        raise TooLarge(_TOO_LONG)


def check_sum(terms: Iterable[Expr]) -> None:
    denominators = {part.as_coeff_Mul(rational=True)[0].q for term in terms for part in Add.make_args(term)}
    if sum(map(math.log10, denominators)) > 2 * MAX_DIGITS:
        raise TooLarge(_TOO_LONG)


def check_argument(argument: Expr) -> None:
    """Even the size of exp(c), or the sign of sin(c), needs all the whole digits of c."""
    for term in Add.make_args(argument):
        try:
            size = term.evalf(3) if term.is_number else S.Zero
        except ValueError:
            # A min or max of constants that SymPy cannot compare has no size that it could compute with.
            continue
        if size.is_Float and abs(size) > 10**MAX_ARGUMENT_DIGITS:
            raise TooLarge(
                f"A constant in this argument or exponent is beyond 1e{MAX_ARGUMENT_DIGITS}, the limit."
            )


def check_power(base: Expr, exponent: Expr) -> None:
    """SymPy multiplies out the numbers in a base, and turns exp(n*log(b)) into b^n."""
    check_argument(exponent)
    for factor in Mul.make_args(base):
        inner, times = (factor, S.One) if factor.is_Rational else factor.as_base_exp()
        total = times * exponent
        whole = abs(total.as_coeff_Add(rational=True)[0])
        if inner is S.Exp1:
            for term in Add.make_args(total):
                count, rest = term.as_coeff_Mul(rational=True)
                if isinstance(rest, log):
                    check_power(rest.args[0], count)
        elif inner.is_Rational:
            if _digits(inner) and whole.p // whole.q > MAX_DIGITS / _digits(inner):
                raise TooLarge(_TOO_LONG)
        elif whole > MAX_EXPONENT:
            raise TooLarge(f"This exponent is beyond {MAX_EXPONENT:,}, which is the limit.")
        elif inner.is_Mul:
            check_power(inner, whole)


def check_slope(argument: Expr) -> None:
    """SymPy turns cos(atan(r)) into a root of 1 + r^2."""
    if argument.is_Rational and _digits(argument) > MAX_ROOT_DIGITS:
        raise TooLarge(f"Inside atan, a number of more than {MAX_ROOT_DIGITS:,} digits is past the limit.")


def prime_powers(number: Rational) -> list[tuple[Integer, int]]:
    """A positive rational as powers of small primes and of what is left.

    Given 12^0.123456789 whole, SymPy computes 3^123456789.
    """
    powers = []
    for part, direction in ((number.p, 1), (number.q, -1)):
        for prime in primerange(min(part, 2**15) + 1):
            if part == 1:
                break
            if part % prime == 0:
                count = int(multiplicity(prime, part))
                powers.append((Integer(prime), direction * count))
                part //= prime**count
        if math.log10(part) > MAX_ROOT_DIGITS:
            raise TooLarge(f"A root of a number of more than {MAX_ROOT_DIGITS:,} digits is past the limit.")
        powers.append((Integer(part), direction))
    return powers
