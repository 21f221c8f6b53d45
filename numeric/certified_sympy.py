"""Make SymPy ask Arb for the sign of a constant.

SymPy reads signs off two-digit floats whenever it rebuilds Abs, Max, a root or a relation, and can be wrong:
it takes sinh(log 2 + log 3 - log 6 - 10^-300) for positive. It offers no hook, so two of its functions are
swapped while a claim is checked. Its cache of factors, which can raise, is switched off meanwhile.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from sympy import Expr, Integer, Integral, S
from sympy.core import relational
from sympy.ntheory import factor_cache

from numeric.balls import evaluator, with_precision

_BITS = 192
_SYMPY_SIGN = Expr._eval_is_extended_positive_negative


@lru_cache(maxsize=4096)
def _sign(constant: Expr) -> int | None:
    if constant.is_Rational:
        return (constant.p > 0) - (constant.p < 0)
    if constant.is_Number:
        return {S.Infinity: 1, S.NegativeInfinity: -1}.get(constant)
    if not constant.is_number or constant.has(Integral, S.ImaginaryUnit):
        return None
    try:
        (value,) = with_precision(_BITS, evaluator([constant], []), [])
    except (ArithmeticError, RecursionError):
        return None
    return 1 if value > 0 else -1 if value < 0 else None


def _has_sign(constant: Expr, positive: bool) -> bool | None:
    if constant.is_Float:
        return _SYMPY_SIGN(constant, positive)
    sign = _sign(constant) if constant.is_number else None
    return None if sign is None else sign == (1 if positive else -1)


def _compared(left: Expr, right: Expr) -> Expr | None:
    if not (left.is_number and right.is_number):
        return None
    sign = _sign(left - right)
    return None if sign is None else Integer(sign)


@contextmanager
def certified_signs() -> Iterator[None]:
    original = Expr._eval_is_extended_positive_negative, relational._n2
    Expr._eval_is_extended_positive_negative, relational._n2 = _has_sign, _compared
    # This cache raises on the partial factorisations that the root of a long integer asks for.
    remember, factor_cache.add = factor_cache.add, lambda *_: None
    try:
        yield
    finally:
        Expr._eval_is_extended_positive_negative, relational._n2 = original
        factor_cache.add = remember
