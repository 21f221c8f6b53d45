"""Proofs about sums over lists of any length."""

from symbolic.sums.index import is_about_an_index, prove_at_an_index
from symbolic.sums.method import holds_sums, prove_sums, prove_sums_quickly

__all__ = ["holds_sums", "is_about_an_index", "prove_at_an_index", "prove_sums", "prove_sums_quickly"]
