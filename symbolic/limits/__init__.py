"""Limits, and what holds near a point: by continuity, then by expansion in the dominant scale."""

from symbolic.limits.evaluation import limit_of
from symbolic.limits.method import prove_limits

__all__ = ["limit_of", "prove_limits"]
