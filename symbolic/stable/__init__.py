"""Rewriting that keeps a formula's value and makes floating point keep its digits."""

from symbolic.stable.rewriting import for_evaluation, stabilised

__all__ = ["for_evaluation", "stabilised"]
