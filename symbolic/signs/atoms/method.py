"""Proofs by the solver, at three levels of effort."""

from symbolic.algebra.equations import equations
from symbolic.algebra.normal_form import informed_reader
from symbolic.core.goal import Goal, Prover, Step
from symbolic.signs.atoms.axioms import ORDER
from symbolic.signs.atoms.facts import Facts
from symbolic.signs.atoms.search import Effort, Search
from symbolic.signs.atoms.solver import CELLS, ENGINES, LINEARISING

_QUICK = Effort(seconds=0.03, engines=(CELLS,), setbacks=0, refinements=0, finest=ORDER, rounds=3)
_STEADY = Effort(
    seconds=0.08, engines=(CELLS, LINEARISING), setbacks=2, refinements=6, everything=True, neighbours=4
)
_LONG = Effort(seconds=0.3, engines=ENGINES, setbacks=4, refinements=30, neighbours=8)

REASON = "no values of the atoms meet these facts and break the claim (z3)"


def prove_by_atoms_quickly(goal: Goal, prover: Prover) -> Step | None:
    return _prove(goal, prover, _QUICK)


def prove_by_atoms(goal: Goal, prover: Prover) -> Step | None:
    return _prove(goal, prover, _STEADY) or _prove_solved(goal, prover, _STEADY)


def prove_by_atoms_at_length(goal: Goal, prover: Prover) -> Step | None:
    return _prove_solved(goal, prover, _LONG) or _prove(goal, prover, _LONG)


def _prove_solved(goal: Goal, prover: Prover, effort: Effort) -> Step | None:
    """Solving nonlinear equalities leaves fewer variables but higher degrees. Either may suit the solver."""
    return _prove(goal, prover, effort, solved=True) if equations(informed_reader(goal, prover)) else None


def _prove(goal: Goal, prover: Prover, effort: Effort, solved: bool = False) -> Step | None:
    search = Search(Facts(goal, informed_reader(goal, prover, solved)), effort)
    if not search.refutes():
        return None
    return Step(REASON if search.answer.unsat else "by the signs of its factors", goal.claim, search.steps())
