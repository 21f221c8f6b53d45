"""A verdict with its evidence."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from symbolic.core.evidence import Point, Sampling

VERDICTS = ("proved", "refuted", "undefined", "vacuous", "tested", "open")
FALSE_VERDICTS = ("refuted", "undefined")


@dataclass(frozen=True)
class Line:
    """One step of a proof, as text. It follows from the deeper lines after it."""

    depth: int
    reason: str
    statement: str = ""
    latex: str = ""


@dataclass(frozen=True)
class CellResult:
    row: str
    column: str
    printed: str
    computed: str
    verdict: str


@dataclass(frozen=True)
class Result:
    verdict: str
    reason: str = ""
    """Why it is undefined, vacuous, tested or open."""
    steps: tuple[Line, ...] = ()
    lemmas: tuple[str, ...] = ()
    """The ids of the earlier claims that the proof was given."""
    witness: Mapping[str, Any] | None = None
    """The counterexample as text, by name: a number, a list of them, or a function's formula."""
    values: Mapping[str, str] = field(default_factory=dict)
    """What is found at the witness."""
    subgoal: str = ""
    sampling: Sampling | None = None
    cells: tuple[CellResult, ...] = ()
    seconds: float = 0.0
    point: Point | None = field(default=None, repr=False, compare=False)
    """The witness as exact SymPy values."""
    functions: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def meets(self, expected: str) -> bool:
        """Whether it is what was expected, or stronger."""
        at_least = {
            "tested": ("proved", "tested"),
            "open": ("proved", "tested", "open"),
            "refuted": FALSE_VERDICTS,
        }
        return self.verdict in at_least.get(expected, (expected,))

    def evidence(self) -> list[str]:
        """The evidence in a few lines, without the steps of a proof."""
        lines = [self.reason] if self.reason else []
        if self.witness:
            lines.append(
                "at " + ", ".join(f"{name} = {_shown(value)}" for name, value in self.witness.items())
            )
        if self.values:
            lines.append(", ".join(f"{name}: {value}" for name, value in self.values.items()))
        if self.sampling:
            points, seed, margin = self.sampling.points, self.sampling.seed, self.sampling.smallest_margin
            lines.append(f"no counterexample at {points} points (seed {seed}, smallest margin {margin})")
        if self.subgoal:
            lines.append(f"left to prove: {self.subgoal}")
        return lines

    def as_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "witness": self.witness,
            "seconds": round(self.seconds, 3),
            "values": self.values,
            "reason": self.reason,
            "subgoal": self.subgoal,
            "sampling": vars(self.sampling) if self.sampling else None,
            "lemmas": self.lemmas,
            "steps": [{"depth": s.depth, "reason": s.reason, "statement": s.statement} for s in self.steps],
            "cells": [vars(cell) for cell in self.cells],
        }

    def _repr_html_(self) -> str:
        from derivations.report.notebook import result_html

        return result_html(self)

    def __repr__(self) -> str:
        return f"<{'; '.join([self.verdict, *self.evidence()])}>"


def _shown(value: Any) -> str:
    return f"[{', '.join(value)}]" if isinstance(value, list) else value
