"""Kiema and Jokivuolle (2013), "99.9% - really?". Equation numbers are the paper's."""

# isort: off
from derivations.papers.irb_solvency.model import paper
from derivations.papers.irb_solvency import (
    insufficiency,
    theorem_2,
    pricing,
    failure,
    salop,
    calibration,
    figures,
)

__all__ = ["calibration", "failure", "figures", "insufficiency", "paper", "pricing", "salop", "theorem_2"]
