"""Definite integrals: closed forms, convergence, bounds, and derivatives by Leibniz's rule."""

from symbolic.integrals.closing import closed_form, worked_out
from symbolic.integrals.method import prove_integrals

__all__ = ["closed_form", "prove_integrals", "worked_out"]
