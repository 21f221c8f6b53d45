"""Definite integrals: closed forms, convergence, bounds, and derivatives by Leibniz's rule."""

from symbolic.integrals.gaussian import expectation

__all__ = ["expectation"]
