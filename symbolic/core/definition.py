"""A named formula with its domain: the one source of a quantity's numbers and code."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Expr, Symbol

from symbolic.core.domain import Domain
from symbolic.core.logic import Formula


@dataclass(frozen=True)
class Condition:
    """A relation between arguments that must hold, and what to say when it does not."""

    formula: Formula
    diagnoses: tuple[tuple[Formula, str], ...] = ()
    """When it fails, the text beside the first of these that holds is added to the error."""


@dataclass(frozen=True)
class Definition:
    name: str
    expr: Expr
    domains: Mapping[Symbol, Domain]
    """The arguments, in order. One may be absent from `expr`; an Entry takes a list."""
    conditions: tuple[Condition, ...] = ()
    """Each guards those after it."""
    source: str = ""
    """Where it is printed, such as "Merton (1974), equation (12)"."""
