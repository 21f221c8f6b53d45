"""Working precision, and the ways in which an evaluation can fail."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from flint import ctx

T = TypeVar("T")
_lock = threading.RLock()


class EvaluationError(ArithmeticError):
    """No enclosure was found."""


class NoValue(EvaluationError):
    """The expression certainly has no value there."""


class Imprecise(EvaluationError):
    """It may or may not have a value: more precision, or a smaller box, might tell."""


class Unsupported(Imprecise):
    """No precision would help: it holds a limit, say, or an unspecified function."""


def with_precision(bits: int, function: Callable[..., T], *arguments: Any) -> T:
    """Call the function at that working precision, which in Arb is process-wide.

    Not a context manager, because a budget's signal can land on the call to `__exit__`.
    """
    with _lock:
        before = ctx.prec
        try:
            ctx.prec = bits
            return function(*arguments)
        finally:
            ctx.prec = before
