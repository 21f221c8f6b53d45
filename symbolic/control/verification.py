"""What must hold for a candidate to solve an HJB or pricing equation, and what is left when it does not."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr, Symbol

from symbolic.control.inputs import Table
from symbolic.control.terms import readable
from symbolic.core.logic import AllOf, Formula

CAVEAT = (
    "A zero residual is not the whole of a verification theorem: its growth, integrability and "
    "transversality conditions are not checked."
)


@dataclass(frozen=True, repr=False)
class Verification:
    """A candidate value function with its control law. It is a list of obligations, not a verdict."""

    value: Expr
    law: Table
    obligations: Mapping[str, Formula]
    """By name: correlations, first-order, convexity, residual and terminal, of which some may not apply."""
    variables: tuple[Symbol, ...]

    @property
    def holds(self) -> Formula:
        """All the obligations as one formula."""
        return AllOf(*self.obligations.values())

    @cached_property
    def residual(self) -> Expr:
        """What is left of the equation at the candidate, simplified for reading."""
        return readable(self.obligations["residual"].difference, self.variables)

    @cached_property
    def terminal_residual(self) -> Expr | None:
        """The candidate at the horizon less the terminal value, simplified for reading."""
        terminal = self.obligations.get("terminal")
        return None if terminal is None else readable(terminal.difference, self.variables)

    def __repr__(self) -> str:
        lines = [f"{control}* = {rule}" for control, rule in self.law.items()]
        lines.append(f"residual: {self.residual}")
        if self.terminal_residual is not None:
            lines.append(f"terminal residual: {self.terminal_residual}")
        return "\n".join((*lines, CAVEAT))
