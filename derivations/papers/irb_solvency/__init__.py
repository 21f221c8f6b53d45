"""Kiema and Jokivuolle (2013), "99.9% - really?". Equation numbers are the paper's."""

from derivations.papers.irb_solvency.model import paper

__all__ = ["paper"]
