"""Quantities as functions of float64 arrays."""

import os
from importlib.util import find_spec

from numeric.fast.backends.arrays import array_kernel
from numeric.fast.evaluator import Evaluator, RowError
from symbolic.core.definition import Definition
from symbolic.errors import InputError

__all__ = ["RowError", "compiled_function", "numpy_function"]

# Rows at a time: few enough that the intermediate arrays stay in the processor's cache.
_NUMPY_BLOCK = 32_768
_COMPILED_BLOCK = 65_536


def numpy_function(definition: Definition, on_error: str = "raise") -> Evaluator:
    """A function of the arguments' names that broadcasts. With on_error="nan", bad rows give NaN."""
    return Evaluator(definition, on_error, array_kernel, _NUMPY_BLOCK)


def compiled_function(
    definition: Definition, on_error: str = "raise", threads: int | None = None
) -> Evaluator:
    """The same function as vector machine code, on `threads` threads or on every core."""
    if find_spec("numba") is None:
        raise InputError(
            "compile() needs Numba, the extra `fast`. Run pip install numba, or use numpy() instead."
        )
    if threads is None:
        threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not isinstance(threads, int) or threads < 1:
        raise InputError(f"threads must be a whole number of at least 1, not {threads!r}.")
    from numeric.fast.backends.compiled import compiled_kernel

    return Evaluator(definition, on_error, compiled_kernel, _COMPILED_BLOCK, threads)
