"""Products and logarithms whose factors leave the range of floats although their value does not."""

from sympy import Add, Expr, Mul, S, count_ops, exp, expand, log, ordered, pi, sqrt
from sympy.codegen.cfunctions import log1p

from symbolic.core.special import Phi, Psi, phi
from symbolic.stable.functions import Either, LowerSquare, ScaledPhi

_SHORT = 40


def mills_ratios(expr: Expr) -> Expr:
    """Phi(x)/phi(x) is Psi(x), and so on for powers."""
    if not expr.is_Mul:
        return expr
    powers = dict(factor.as_base_exp() for factor in expr.args if not isinstance(factor, exp))
    for base, power in powers.items():
        if isinstance(base, Phi) and power.is_Integer:
            density = phi(base.args[0])
            other = powers.get(density, S.Zero)
            if other.is_Integer and other * power < 0:
                shared = min(power, -other, key=abs)
                return mills_ratios(expr * (Psi(base.args[0]) * density / base) ** shared)
    return expr


def in_log_space(expr: Expr) -> Expr:
    """Gather the exponential parts of a product into one exponent, and take logarithms of them exactly."""
    if isinstance(expr, log1p) and isinstance(growth := expr.args[0], exp):
        return Either(growth.exp, expr, growth.exp + log1p(1 / growth))
    if isinstance(expr, log):
        return _logarithm(expr.args[0]) or expr
    if not expr.is_Mul:
        return expr
    parts = {factor: split for factor in expr.args if (split := _split(factor))}
    if len(parts) < 2 or all(map(_is_bounded, parts)):
        return expr
    exponent = Add(*(exponent for _, exponent in parts.values()))
    if count_ops(exponent) < _SHORT:
        exponent = min(exponent, expand(exponent, deep=True, log=False, power_exp=False), key=count_ops)
    moderate = Mul(*(parts[factor][0] if factor in parts else factor for factor in expr.args))
    return moderate * exp(_as_defined_as(exponent, Mul(*parts)))


def _as_defined_as(exponent: Expr, original: Expr) -> Expr:
    """Squaring an argument can hide a square root, and with it the points that have no value."""

    for radicand in ordered(_radicands(original) - _radicands(exponent)):
        exponent = Either(radicand, S.NaN, exponent)
    return exponent


def _radicands(expr: Expr) -> set[Expr]:
    """What is under a square root in the arithmetic and the exponentials of an expression."""
    if expr.is_number or not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, exp | phi)):
        return set()
    own = {expr.base} if expr.is_Pow and expr.exp.is_Rational and expr.exp.q == 2 else set()
    return own.union(*map(_radicands, expr.args))


def _is_bounded(factor: Expr) -> bool:
    base, power = factor.as_base_exp()
    return isinstance(base, Phi | phi) and power > 0


def _split(factor: Expr) -> tuple[Expr, Expr] | None:
    """A factor as (m, e), where it equals m exp(e) and m is positive and of moderate size."""
    if factor.is_number:
        return None
    if factor.is_Pow and factor.exp.is_Rational:
        inner = _split(factor.base)
        return inner and (inner[0] ** factor.exp, inner[1] * factor.exp)
    if not isinstance(factor, exp | phi | Phi | Psi):
        return None
    x = factor.args[0]
    if isinstance(factor, exp):
        return S.One, x
    if isinstance(factor, phi):
        return 1 / sqrt(2 * pi), -(x**2) / 2
    if isinstance(factor, Phi):
        return ScaledPhi(x), -LowerSquare(x) / 2
    return sqrt(2 * pi) * ScaledPhi(x), LowerSquare(-x) / 2


def _logarithm(argument: Expr) -> Expr | None:
    parts = {factor: split for factor in Mul.make_args(argument) if (split := _split(factor))}
    if not parts:
        return None
    moderate = Mul(*(parts[factor][0] if factor in parts else factor for factor in Mul.make_args(argument)))
    whole = log(moderate) + _as_defined_as(Add(*(exponent for _, exponent in parts.values())), Mul(*parts))
    if isinstance(argument, Phi):
        return Either(argument.args[0], whole, log1p(-Phi(-argument.args[0])))
    return whole
