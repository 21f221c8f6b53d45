"""Keep SymPy from taking a factor that may be zero out of a root.

It writes sqrt(x^2 y) as |x| sqrt(y), which has no value at x = 0, y = -1, though the first has. A method
that met sqrt(y) in a goal would conclude y >= 0. SymPy offers no hook, and does this at every substitution.
"""

from typing import Any

from sympy import Expr, Mul, Pow
from sympy.core.cache import clear_cache

_SYMPY_SPLIT = Pow._eval_expand_power_base


def _split(power: Pow, **hints: Any) -> Expr:
    base, exponent = power.args
    if base.is_Mul and not (hints.get("force") or exponent.is_integer or exponent.is_negative):
        kept = [factor for factor in base.args if not factor.is_extended_positive]
        if {bool(factor.is_extended_nonnegative) for factor in kept} == {True, False}:
            positive = Mul(*(factor for factor in base.args if factor.is_extended_positive))
            whole = Pow(Mul(*kept), exponent, evaluate=False)
            return whole if positive == 1 else positive**exponent * whole
    return _SYMPY_SPLIT(power, **hints)


def keep_roots_whole() -> None:
    Pow._eval_expand_power_base = _split
    clear_cache()
