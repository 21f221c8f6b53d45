"""European options on a lognormal asset, as functions of SymPy expressions.

The `_by_payoff` forms are the definitions, as integrals. The checker derives the closed forms from them.
"""

from sympy import Expr, Max, S, Symbol, exp, log, sqrt

from derivations import Phi, expectation

__all__ = ["call", "call_by_payoff", "moneyness", "put", "put_by_payoff"]


def _terminal_value(spot: Expr, rate: Expr, volatility: Expr, z: Symbol, maturity: Expr = S.One) -> Expr:
    """The asset at maturity, when it grows at `rate` on average and z is a standard normal shock."""
    return spot * exp((rate - volatility**2 / 2) * maturity + volatility * sqrt(maturity) * z)


def call_by_payoff(
    spot: Expr, strike: Expr, rate: Expr, volatility: Expr, z: Symbol, maturity: Expr = S.One
) -> Expr:
    payoff = Max(_terminal_value(spot, rate, volatility, z, maturity) - strike, 0, evaluate=False)
    return exp(-rate * maturity) * expectation(payoff, z)


def put_by_payoff(
    spot: Expr, strike: Expr, rate: Expr, volatility: Expr, z: Symbol, maturity: Expr = S.One
) -> Expr:
    payoff = Max(strike - _terminal_value(spot, rate, volatility, z, maturity), 0, evaluate=False)
    return exp(-rate * maturity) * expectation(payoff, z)


def moneyness(
    spot: Expr, strike: Expr, rate: Expr, volatility: Expr, maturity: Expr = S.One
) -> tuple[Expr, Expr]:
    """Black and Scholes's d1 and d2."""
    spread = volatility * sqrt(maturity)
    d1 = (log(spot / strike) + rate * maturity + spread**2 / 2) / spread
    return d1, d1 - spread


def call(spot: Expr, strike: Expr, rate: Expr, volatility: Expr, maturity: Expr = S.One) -> Expr:
    d1, d2 = moneyness(spot, strike, rate, volatility, maturity)
    return spot * Phi(d1) - strike * exp(-rate * maturity) * Phi(d2)


def put(spot: Expr, strike: Expr, rate: Expr, volatility: Expr, maturity: Expr = S.One) -> Expr:
    d1, d2 = moneyness(spot, strike, rate, volatility, maturity)
    return strike * exp(-rate * maturity) * Phi(-d2) - spot * Phi(-d1)
