"""The evidence for every verdict but `proved`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from sympy import Expr, Symbol

Value: TypeAlias = Expr | tuple[Expr, ...]
Point = Mapping[Symbol, Value]
"""Exact values of symbols; a list's Entry has a tuple."""


@dataclass(frozen=True)
class Witness:
    """A certified point that meets every hypothesis, at which the claim is false or has no value."""

    point: Point
    functions: Mapping[str, Expr] = field(default_factory=dict)
    """A concrete function, by name, for each unspecified one: an expression in its parameters."""
    values: Mapping[str, str] = field(default_factory=dict)
    """What is found there, as text: "left" and "right" of the failing relation, or a limit's value."""
    undefined: str | None = None
    """The subexpression that has no value, when that is the fault."""


@dataclass(frozen=True)
class Sampling:
    """High-precision points that met the hypotheses and the claim."""

    points: int
    seed: int
    smallest_margin: str
