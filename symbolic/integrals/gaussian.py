"""Integrals against the normal density."""

from sympy import Expr, Integral, S, Symbol

from symbolic.core.special import phi


def expectation(expr: Expr, z: Symbol, low: Expr = S.NegativeInfinity, high: Expr = S.Infinity) -> Expr:
    """The mean of `expr` for a standard normal z, counting only low < z < high."""
    return Integral(expr * phi(z), (z, low, high))
