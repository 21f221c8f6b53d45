"""Proofs of inequalities."""

from symbolic.signs.atoms.points import candidate_points

__all__ = ["candidate_points"]
