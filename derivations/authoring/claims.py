"""The records that a derivation is made of: claims, errata and notes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sympy import Expr

from derivations.authoring.hints import Hint
from derivations.authoring.scope import Assertion
from symbolic.core.evidence import Point
from symbolic.core.logic import Formula
from symbolic.printing import latex

SEVERITIES = {
    "substantive": "substantive",
    "edge": "an edge case",
    "slip": "a slip that may be the transcription's",
}


@dataclass(frozen=True)
class Erratum:
    severity: str
    """A key of SEVERITIES."""
    impact: str
    """Whether the paper's conclusion survives, in the author's words."""


@dataclass(frozen=True)
class Cell:
    """One of the points at which a claim is made; in a table, also its place and its printed value."""

    point: Point
    formula: Formula
    row: str = ""
    column: str = ""
    printed: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Claim:
    """A statement to be checked. Pass it in another claim's `by` to use it there."""

    id: str
    assertion: Assertion
    text: str = ""
    expected: str = "proved"
    hints: tuple[Hint, ...] = ()
    lemmas: tuple[str, ...] = ()
    """The ids of the earlier claims that its proof may use."""
    counterexample: Mapping[Any, Any] = field(default_factory=dict)
    cells: tuple[Cell, ...] = ()
    """When there are any, the claim is made at these points only."""
    tabulated: Expr | None = None
    """For a table, the expression whose values were printed."""
    erratum: Erratum | None = None

    def _repr_latex_(self) -> str:
        goal = self.assertion.goal
        given = r",\quad ".join(map(latex, goal.hypotheses))
        stated = latex(goal.claim if self.tabulated is None else self.tabulated)
        return rf"$\displaystyle {stated}" + (rf" \qquad \text{{given }} {given}$" if given else "$")

    def __repr__(self) -> str:
        return f"<claim {self.id}: {self.assertion.conclusion.formula}>"


@dataclass(frozen=True)
class Note:
    id: str
    text: str
