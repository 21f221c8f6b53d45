"""A quantity with some arguments fixed, evaluated a block of rows at a time."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from derivations.quantities import Classification, Quantity
from numeric.fast import RowError
from symbolic.errors import InputError
from symbolic.text import parse_number


def as_float(name: str, text: str) -> float:
    try:
        return float(parse_number(text))
    except InputError as error:
        raise InputError(f"The value of {name} is not a number. {error}") from None


@dataclass
class Job:
    quantity: Quantity | Classification
    fixed: Mapping[str, str | list[str]] = field(default_factory=dict)
    keep_going: bool = False
    """Whether a row with no value is left empty, in place of stopping everything."""

    @property
    def open_arguments(self) -> list[str]:
        return [name for name in self.quantity.arguments if name not in self.fixed]

    def check_varying(self, names: Iterable[str]) -> None:
        for name in names:
            if self._takes_list(name):
                raise InputError(
                    f"{name} is a list, which a cell cannot hold. Give it as '{name}=[0.4,0.6]'."
                )

    def _takes_list(self, name: str) -> bool:
        return self.quantity.domains[name].startswith("a list")

    @cached_property
    def _constants(self) -> dict[str, Any]:
        constants: dict[str, Any] = {}
        for name, value in self.fixed.items():
            if not isinstance(value, str) and not self._takes_list(name):
                raise InputError(
                    f"{name} takes one number. For several, use --grid {name}={','.join(value)}."
                )
            constants[name] = (
                as_float(name, value) if isinstance(value, str) else [as_float(name, v) for v in value]
            )
        return constants

    @cached_property
    def _function(self) -> Callable[..., Any]:
        return self.quantity.numpy(on_error="nan" if self.keep_going else "raise")

    def results(
        self, columns: Mapping[str, np.ndarray], place: Callable[[int, str | None], str]
    ) -> list[Any]:
        """One result a row. `place(row, argument)` says in words where a failure lies."""
        try:
            return self._function(**self._constants, **columns).tolist()
        except RowError as error:
            if error.argument in self.fixed:
                raise InputError(error.reason) from None
            advice = "To leave such rows empty, add --keep-going."
            raise InputError(f"{place(error.row, error.argument)}: {error.reason} {advice}") from None


def count_missing(results: Iterable[Any]) -> int:
    return sum(result != result or result == "" for result in results)
