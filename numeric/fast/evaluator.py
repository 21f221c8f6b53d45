"""A quantity as a function of arrays: floats where they can be trusted, ball arithmetic where they cannot."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from sympy import Expr, Rational, Symbol

from numeric.balls import EvaluationError, admit, ball, certified_value
from numeric.fast.arguments import Columns, read_columns
from numeric.fast.backends.arrays import array_kernel
from numeric.fast.bulk import Bulk
from numeric.fast.program import Array, Backend, Program
from numeric.fast.screening import Screen, float_ends, within
from numeric.fast.solvers.roots import MANY
from symbolic.core.applied import unspecified_in
from symbolic.core.definition import Condition, Definition
from symbolic.core.domain import Domain
from symbolic.core.evidence import Point
from symbolic.core.sums import Entry, is_indexed
from symbolic.errors import DomainError, InputError, PrecisionError

_DIGITS = 16
# The second is enough to tell what is left of a cancellation from the smallest float.
_DEEP_BITS = (256, 1280)
# Arb's precision belongs to the whole process.
_balls = threading.Lock()


class RowError(DomainError):
    """The first row that has no value. `row` counts from 0 through the flattened result."""

    def __init__(self, reason: str, row: int, argument: str | None = None, shape: tuple[int, ...] = ()):
        index = tuple(map(int, np.unravel_index(row, shape))) if len(shape) > 1 else row
        super().__init__(f"Row {index} (counting from 0): {reason}" if shape else reason)
        self.reason, self.row, self.argument, self.shape = reason, row, argument, shape

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.reason, self.row, self.argument, self.shape)


class Evaluator:
    def __init__(self, definition: Definition, on_error: str, backend: Backend, block: int, threads: int = 1):
        if on_error not in ("raise", "nan"):
            raise InputError(f'on_error must be "raise" or "nan", not {on_error!r}.')
        self._definition, self._on_error, self._backend = definition, on_error, backend
        self._block, self._threads = block, threads
        _require_numbers(definition)
        self._screen, self._quick = _prepared(
            definition.expr, tuple(definition.domains.items()), definition.conditions, backend
        )
        self.__name__ = definition.name

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._definition, self._on_error, self._backend, self._block, self._threads)

    def __repr__(self) -> str:
        return f"<function {self.__name__}({', '.join(map(str, self._definition.domains))})>"

    def __call__(self, /, *positional: Any, **values: Any) -> Any:
        if positional:
            example = ", ".join(f"{symbol}=..." for symbol in self._definition.domains)
            raise InputError(f"Name each argument: {self.__name__}({example}).")
        columns = read_columns(self._definition, values)
        result = np.empty(columns.count)
        size = max(1, self._block // columns.length)
        blocks = [slice(start, start + size) for start in range(0, columns.count, size)]
        if len(blocks) > 1 and self._bulk:
            blocks = self._bulk.fill(columns, blocks, result)

        def fill(rows: slice) -> Array:
            with np.errstate(all="ignore"):
                result[rows] = self._quick(*columns.at(rows), out=result[rows])[0]
            return rows.start + np.flatnonzero(np.isnan(result[rows]))

        if self._threads > 1 and len(blocks) > 1:
            with ThreadPoolExecutor(min(self._threads, len(blocks))) as pool:
                suspects = list(pool.map(fill, blocks))
        else:
            suspects = list(map(fill, blocks))
        doubtful = np.concatenate(suspects) if suspects else np.empty(0)
        # So few at a time that their roots are sought with care.
        few = max(1, (MANY - 1) // columns.length)
        for start in range(0, doubtful.size, few):
            self._look_closer(columns, doubtful[start : start + few], result)
        return result.reshape(columns.shape) if columns.shape else float(result[0])

    @cached_property
    def _bulk(self) -> Bulk | None:
        """Compiled checks cost too little to be worth saving."""
        inputs, quick = self._screen.inputs, self._screen.quick
        return Bulk(inputs, quick) if self._backend is array_kernel and Bulk.suits(quick) else None

    @cached_property
    def _careful(self) -> Program:
        return Program(self._screen.inputs, self._screen.careful, array_kernel)

    def _look_closer(self, columns: Columns, rows: Array, result: Array) -> None:
        with np.errstate(all="ignore"):
            outputs = self._careful(*columns.at(rows))
        result[rows], rough, undefined = (np.broadcast_to(output, rows.shape) for output in outputs)
        left = np.isnan(result[rows]) & ~(undefined & (self._on_error == "nan"))
        for row, estimate in zip(rows[left].tolist(), rough[left], strict=True):
            try:
                with _balls:
                    result[row] = self._certified(columns, row)
            except (DomainError, PrecisionError) as error:
                if self._on_error == "raise":
                    reason = str(error)
                    if isinstance(error, PrecisionError) and not math.isnan(estimate):
                        reason += f" Floating point suggests about {estimate:.6g}."
                    raise RowError(reason, row, self._outsider(columns, row), columns.shape) from None

    def _certified(self, columns: Columns, row: int) -> float:
        definition, numbers = self._definition, columns.row(row)
        for symbol, entries in numbers.items():
            if not all(map(math.isfinite, entries)):
                odd = next(entry for entry in entries if not math.isfinite(entry))
                raise DomainError(f"{symbol} is {odd}, and {definition.name} needs a finite number.")
        point = {
            symbol: _exact(symbol, numbers[symbol], domain) for symbol, domain in definition.domains.items()
        }
        with np.errstate(all="ignore"):
            if not self._admitted(*columns.at(slice(row, row + 1)))[0][0]:
                admit(definition, point)
        try:
            return float(certified_value(replace(definition, conditions=()), point, _DIGITS))
        except PrecisionError:
            if (found := _after_cancellation(definition.expr, point)) is None:
                raise
            return found

    @cached_property
    def _admitted(self) -> Program:
        return Program(self._screen.inputs, [self._screen.admitted], array_kernel)

    def _outsider(self, columns: Columns, row: int) -> str | None:
        domains, numbers = self._definition.domains, columns.row(row)
        return next((s.name for s in domains if not all(within(x, domains[s]) for x in numbers[s])), None)


@lru_cache(maxsize=64)
def _prepared(
    expr: Expr,
    domains: tuple[tuple[Symbol, Domain], ...],
    conditions: tuple[Condition, ...],
    backend: Backend,
) -> tuple[Screen, Program]:
    """Asking twice for the same function compiles it once."""
    screen = Screen(expr, dict(domains), conditions)
    return screen, Program(screen.inputs, [screen.quick], backend)


def _after_cancellation(expr: Expr, point: Point) -> float | None:
    """A zero such as the integral of an odd function has no digits to certify, but its float can be."""
    for bits in _DEEP_BITS:
        try:
            found = ball(expr, point, bits)
        except EvaluationError:
            return None
        if found.rel_accuracy_bits() > 60:
            return float(found)
        if float(abs(found).upper()) == 0:
            return 0.0
        if not found.rad() < 2.0 ** (-bits / 2):
            return None
    return None


def _exact(symbol: Symbol, entries: list[float], domain: Domain) -> Expr | tuple[Expr, ...]:
    ends = dict(zip(float_ends(domain), (domain.low, domain.high), strict=True))
    exact = tuple(ends.get(x, Rational(x)) for x in entries)
    return exact if isinstance(symbol, Entry) else exact[0]


def _require_numbers(definition: Definition) -> None:
    if is_indexed(definition.expr):
        raise InputError(f"{definition.name} uses an entry of a list outside a sum. Put it inside a Total.")
    for part in (definition.expr, *(condition.formula for condition in definition.conditions)):
        if functions := sorted({function.name for function in unspecified_in(part)}):
            raise InputError(
                f"{definition.name} has no numbers until {', '.join(functions)} is given a formula."
            )
        if strays := sorted(map(str, part.free_symbols - set(definition.domains))):
            raise InputError(
                f"{definition.name} depends on {', '.join(strays)}. List it among the arguments."
            )
