"""Vasicek's (2002) law for the defaulted share of a large portfolio."""

from typing import Any

from sympy import Expr, exp, sqrt

from derivations import Phi, Phi_inv, exact

__all__ = ["cdf", "conditional_pd", "pdf", "quantile"]


def conditional_pd(z: Any, PD: Any, rho: Any) -> Expr:
    """The default rate when the systematic factor is z; a large z is bad."""
    rho = exact(rho)
    return Phi((Phi_inv(exact(PD)) + sqrt(rho) * exact(z)) / sqrt(1 - rho))


def quantile(q: Any, PD: Any, rho: Any) -> Expr:
    return conditional_pd(Phi_inv(exact(q)), PD, rho)


def cdf(x: Any, PD: Any, rho: Any) -> Expr:
    return Phi(_factor(x, PD, rho))


def pdf(x: Any, PD: Any, rho: Any) -> Expr:
    rho = exact(rho)
    return sqrt(1 - rho) / sqrt(rho) * exp((Phi_inv(exact(x)) ** 2 - _factor(x, PD, rho) ** 2) / 2)


def _factor(x: Any, PD: Any, rho: Any) -> Expr:
    """The systematic factor at which the default rate is x."""
    rho = exact(rho)
    return (sqrt(1 - rho) * Phi_inv(exact(x)) - Phi_inv(exact(PD))) / sqrt(rho)
