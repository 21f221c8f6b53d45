"""What a proof method is given, and what it gives back."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from sympy import Basic, Expr, Rational, Symbol

from symbolic.core.domain import REAL, Domain, between
from symbolic.core.logic import Formula, conjuncts, implies


@dataclass(frozen=True)
class Goal:
    """The claim holds at every point of the domains that meets the hypotheses.

    A method may take it that the claim has a value wherever its guards let it be reached: that is proved
    apart. A method that makes a subgoal must keep it so. A symbol with no domain is real.
    """

    claim: Formula
    domains: Mapping[Symbol, Domain] = field(default_factory=dict)
    hypotheses: tuple[Formula, ...] = ()

    def domain(self, symbol: Symbol) -> Domain:
        return self.domains.get(symbol, REAL)

    @property
    def symbols(self) -> list[Symbol]:
        """The free symbols of the claim and the hypotheses, in a fixed order."""
        return sorted(self.claim.free_symbols.union(*(h.free_symbols for h in self.hypotheses)), key=str)

    def asking(self, claim: Formula) -> "Goal":
        return replace(self, claim=claim)

    def assuming(self, *hypotheses: Formula) -> "Goal":
        added = (part for hypothesis in hypotheses for part in conjuncts(hypothesis))
        return replace(self, hypotheses=tuple(dict.fromkeys((*self.hypotheses, *added))))

    def ranging(self, variable: Symbol, low: Expr, high: Expr, is_fixed: Callable[[Expr], bool]) -> "Goal":
        """The goal with the variable in an open interval: fixed ends as its domain, others as hypotheses."""
        domain = Domain(low if is_fixed(low) else REAL.low, high if is_fixed(high) else REAL.high)
        moving = between(variable, REAL.low if is_fixed(low) else low, REAL.high if is_fixed(high) else high)
        return replace(self, domains={**self.domains, variable: domain}).assuming(moving)

    def __hash__(self) -> int:
        return hash((self.claim, self.hypotheses))


@dataclass(frozen=True)
class Requirement:
    """Where the guard holds, `subexpression` has a value only if the condition holds.

    Unless `necessary` is set, the condition is only known to be enough, and its failure shows nothing.
    """

    guard: Formula
    condition: Formula
    subexpression: str
    necessary: bool = True

    @property
    def formula(self) -> Formula:
        return implies(self.guard, self.condition)


@dataclass(frozen=True)
class Problem:
    """A goal as the user stated it, with all that must hold for it to have a value.

    Each requirement's guard includes the hypotheses that precede its subexpression.
    """

    goal: Goal
    requirements: tuple[Requirement, ...] = ()


@dataclass(frozen=True)
class Step:
    """One step of a proof: `statement` holds for `reason`, given the steps beneath it."""

    reason: str
    statement: Basic | None = None
    beneath: tuple["Step", ...] = ()

    def walk(self, depth: int = 0) -> Iterator[tuple[int, "Step"]]:
        yield depth, self
        for step in self.beneath:
            yield from step.walk(depth + 1)


class Prover(Protocol):
    """What a method may ask of the whole prover. This is how exact methods reach numbers."""

    def prove(self, goal: Goal) -> Step | None:
        """Try every method, within the time left. None means not proved, never false."""

    def prove_quickly(self, goal: Goal) -> Step | None:
        """Try the cheap methods only: for side conditions and trial signs."""

    def bounds(self, expr: Expr, box: Mapping[Symbol, Domain]) -> tuple[Expr, Expr]:
        """Certified bounds on `expr` over the closure of the box: rationals, or -oo and oo."""

    def sign(self, constant: Expr) -> int | None:
        """The certified sign of an expression with no free symbols; None if it cannot be told from 0."""

    def likely_counterexample(self, goal: Goal) -> Mapping[Symbol, Rational] | None:
        """A quick, uncertified point at which the goal seems to fail: only ever a reason to stop trying."""


Method = Callable[[Goal, Prover], Step | None]
