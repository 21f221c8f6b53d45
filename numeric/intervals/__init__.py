"""Proofs by interval branch and bound, and certified root isolation."""

from numeric.intervals.isolation import isolate_roots
from numeric.intervals.method import prove_by_intervals, suspect_point

__all__ = ["isolate_roots", "prove_by_intervals", "suspect_point"]
