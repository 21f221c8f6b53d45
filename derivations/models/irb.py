"""The Basel internal-ratings-based (IRB) formula, as functions of SymPy expressions.

No floor, cap or scaling factor is applied. Rates are fractions, and a risk weight of 1 is 100%.
"""

from sympy import Expr, Rational, exp, log, sqrt

from derivations import Phi, Phi_inv

__all__ = [
    *("CONFIDENCE", "POLE", "MORTGAGE_CORRELATION", "REVOLVING_CORRELATION"),
    *("corporate_correlation", "sme_correlation", "other_retail_correlation"),
    *("maturity_slope", "maturity_adjustment", "stressed_default_rate", "capital", "risk_weight"),
]

CONFIDENCE = Rational("0.999")
MORTGAGE_CORRELATION = Rational("0.15")
REVOLVING_CORRELATION = Rational("0.04")

_INTERCEPT, _LOG_SLOPE = Rational("0.11852"), Rational("0.05478")
POLE = exp((_INTERCEPT - sqrt(Rational(2, 3))) / _LOG_SLOPE)
"""The PD, about 2.927e-6, at which the maturity adjustment divides by zero."""


def _weight(PD: Expr, pace: int) -> Expr:
    return (1 - exp(-pace * PD)) / (1 - exp(-pace))


def corporate_correlation(PD: Expr) -> Expr:
    """For corporates, banks and sovereigns: from 0.24 at PD = 0 down to 0.12."""
    return Rational("0.24") - Rational("0.12") * _weight(PD, 50)


def sme_correlation(PD: Expr, S: Expr) -> Expr:
    """For a firm with turnover S, from 5 to 50 million euros. The rules count a smaller one as 5."""
    return corporate_correlation(PD) - Rational("0.04") * (1 - (S - 5) / 45)


def other_retail_correlation(PD: Expr) -> Expr:
    """From 0.16 at PD = 0 down to 0.03."""
    return Rational("0.16") - Rational("0.13") * _weight(PD, 35)


def maturity_slope(PD: Expr) -> Expr:
    """Basel's b."""
    return (_INTERCEPT - _LOG_SLOPE * log(PD)) ** 2


def maturity_adjustment(PD: Expr, M: Expr) -> Expr:
    """The factor for a maturity of M years. It is 1 at M = 1, and retail exposures have none."""
    b = maturity_slope(PD)
    return (1 + (M - Rational("2.5")) * b) / (1 - Rational("1.5") * b)


def stressed_default_rate(PD: Expr, R: Expr, confidence: Expr = CONFIDENCE) -> Expr:
    """The default rate, at correlation R, that is exceeded with probability 1 - confidence."""
    return Phi((Phi_inv(PD) + sqrt(R) * Phi_inv(confidence)) / sqrt(1 - R))


def capital(PD: Expr, LGD: Expr, R: Expr, M: Expr | None = None, confidence: Expr = CONFIDENCE) -> Expr:
    """Basel's K, per unit of exposure. Without M there is no maturity adjustment."""
    unexpected_loss = LGD * (stressed_default_rate(PD, R, confidence) - PD)
    return unexpected_loss if M is None else unexpected_loss * maturity_adjustment(PD, M)


def risk_weight(PD: Expr, LGD: Expr, R: Expr, M: Expr | None = None) -> Expr:
    """12.5 K, so that 8% of the weighted exposure is K."""
    return Rational("12.5") * capital(PD, LGD, R, M)
