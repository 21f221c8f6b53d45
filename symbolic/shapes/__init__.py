"""Monotonicity, root counts and implicit roots, with parameters."""

from symbolic.shapes.method import prove_shapes

__all__ = ["prove_shapes"]
