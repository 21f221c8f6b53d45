"""The points of a sweep. None is made until its block is asked for."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from derivations.tables.job import as_float
from symbolic.errors import InputError

MOST_POINTS = 100_000_000
_FORMS = "Write {0}=LOW:HIGH:COUNT, {0}=LOW:HIGH:COUNT:log or {0}=0.1,0.2,0.5."


@dataclass(frozen=True)
class Axis:
    """`count` points: the values listed, or evenly spaced from the first of them to the second."""

    values: tuple[float, ...]
    count: int
    logarithmic: bool = False

    def at(self, positions: np.ndarray) -> np.ndarray:
        if self.count == len(self.values):
            return np.array(self.values)[positions]
        distinct, repeats = np.unique(positions, return_inverse=True)
        return np.array(self._spaced(distinct.tolist()))[repeats]

    def _spaced(self, positions: list[int]) -> list[float]:
        last = self.count - 1
        if self.logarithmic:
            low, high = map(math.log10, self.values)
            ends = dict(zip((0, last), self.values, strict=True))
            return [ends.get(k) or float(f"{10 ** (low + (high - low) * k / last):.14g}") for k in positions]
        # In whole numbers, so that 0:1:11 holds 0.3 and not 0.30000000000000004.
        (a, b), (c, d) = (Fraction(repr(end)).as_integer_ratio() for end in self.values)
        return [(a * d * (last - k) + c * b * k) / (b * d * last) for k in positions]


def _finite(name: str, text: str) -> float:
    value = as_float(name, text)
    if not math.isfinite(value):
        raise InputError(f"{text} is too large for a grid of {name}: the limit is about 1e308.")
    return value


def parse_axis(name: str, text: str) -> Axis:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) == 1:
        values = tuple(_finite(name, value) for value in text.strip("[] ").split(","))
        return Axis(values, len(values))
    if len(parts) < 3 or parts[3:] not in ([], ["log"]):
        raise InputError(f"{name}={text} is not a grid. {_FORMS.format(name)}")
    ends = _finite(name, parts[0]), _finite(name, parts[1])
    count = _finite(name, parts[2]) if re.match(r"[0-9]", parts[2]) else 0
    if count < 2 or count % 1:
        raise InputError(
            f"In {name}={text}, the third part is the number of points: a whole number from 2 up."
        )
    if parts[3:] and min(ends) <= 0:
        raise InputError(f"In {name}={text}, both ends must be above 0 for a logarithmic grid.")
    return Axis(ends, int(count), logarithmic=bool(parts[3:]))


@dataclass(frozen=True)
class Grid:
    """Every combination of the axes' values, the last axis varying fastest."""

    axes: Mapping[str, Axis]

    def __post_init__(self) -> None:
        if self.size > MOST_POINTS:
            sizes = " by ".join(
                f"{axis.count:,}" if axis.count < 1e15 else f"{axis.count:.1e}" for axis in self.axes.values()
            )
            raise InputError(
                f"This grid has {sizes} points, and the limit is {MOST_POINTS:,} in all. Use fewer."
            )

    @property
    def size(self) -> int:
        return math.prod(axis.count for axis in self.axes.values())

    def columns(self, start: int, stop: int) -> dict[str, np.ndarray]:
        positions = np.unravel_index(np.arange(start, stop), [axis.count for axis in self.axes.values()])
        return {name: axis.at(at) for (name, axis), at in zip(self.axes.items(), positions, strict=True)}
