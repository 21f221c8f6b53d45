"""Rigorous evaluation in Arb's ball arithmetic."""

from numeric.balls.evaluation import ball, bounds, evaluator, exact_value, sign, truth
from numeric.balls.precision import EvaluationError, Imprecise, NoValue, Unsupported, with_precision
from numeric.balls.quantities import admit, certified_value, mpmath_function

__all__ = [
    "EvaluationError",
    "Imprecise",
    "NoValue",
    "Unsupported",
    "admit",
    "ball",
    "bounds",
    "certified_value",
    "evaluator",
    "exact_value",
    "mpmath_function",
    "sign",
    "truth",
    "with_precision",
]
