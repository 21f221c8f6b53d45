"""Why a claim fails, and simple extra hypotheses under which it is proved."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from derivations.checking.decide import decide
from derivations.proving.strategy import Strategy
from numeric.balls import truth
from numeric.search import find_counterexample, written_point
from numeric.search.conjectures import Conjecture, conjectures
from symbolic.core.budget import budget, time_left
from symbolic.core.evidence import Point, Witness
from symbolic.core.goal import Goal, Problem
from symbolic.core.logic import FALSE, AllOf, Formula, conjuncts
from symbolic.printing import text

_MOST_REPAIRS = 3
_MOST_ATTEMPTS = 40


@dataclass(frozen=True)
class Explanation:
    extent: str = "unknown"
    """Where the claim is false: "everywhere" is proved, "somewhere" has a point at which it holds."""
    holds_at: Mapping[str, Any] | None = None
    repairs: tuple[str, ...] = ()
    """Under each alone the claim is proved, and a certified point meets it and the hypotheses."""

    def lines(self) -> list[str]:
        if self.extent == "everywhere":
            return [
                "It is false at every point that meets the hypotheses, so no extra hypothesis can repair it."
            ]
        if self.extent == "somewhere":
            where = ", ".join(f"{name} = {value}" for name, value in (self.holds_at or {}).items())
            extent = f"It fails only somewhere: it holds at {where}."
        else:
            extent = "No point at which it holds was found, nor a proof that there is none."
        repairs = [f"It is proved if {repair}." for repair in self.repairs]
        return [extent, *(repairs or ["No simple extra hypothesis was found under which it is proved."])]

    def as_json(self) -> dict[str, Any]:
        return {"extent": self.extent, "holds_at": self.holds_at, "repairs": list(self.repairs)}


def explain(problem: Problem, seconds: float) -> Explanation:
    """For a claim that is refuted or undefined. It takes at most `seconds` of processor time."""
    goal = problem.goal
    denial = Problem(goal.asking(goal.claim.negated()), problem.requirements)
    example: Witness | None = None
    repairs: list[tuple[Conjecture, Witness]] = []
    with budget(seconds):
        with budget(seconds / 8):
            example = find_counterexample(_where_defined(denial), Strategy(), thorough=False)
        if example is None and decide(denial, seconds / 4).verdict == "proved":
            return Explanation("everywhere")
        with budget(seconds / 8):
            example = example or find_counterexample(_where_defined(denial), Strategy(), thorough=True)
        _find_repairs(problem, repairs)
    # Where a repair's hypothesis is met, the claim is proved to hold.
    example = example or next((witness for _, witness in repairs), None)
    if example is None:
        return Explanation()
    return Explanation(
        "somewhere", written_point(example), tuple(text(found.hypothesis) for found, _ in repairs)
    )


def _needs(problem: Problem) -> list[Formula]:
    return [need.formula for need in problem.requirements]


def _where_defined(problem: Problem) -> Goal:
    return problem.goal.assuming(*_needs(problem))


def _find_repairs(problem: Problem, repairs: list[tuple[Conjecture, Witness]]) -> None:
    """Adds to `repairs` as it goes, so that running out of time loses nothing."""
    goal = problem.goal
    counterexamples: list[Point] = []
    attempts = 0
    for conjecture in conjectures(goal.asking(AllOf(*_needs(problem), goal.claim))):
        hypothesis = conjecture.hypothesis
        if len(repairs) == _MOST_REPAIRS or attempts == _MOST_ATTEMPTS:
            return
        if _adds_nothing(conjecture, [found for found, _ in repairs]):
            continue
        if any(truth(hypothesis, point) for point in counterexamples):
            continue
        attempts += 1
        narrower = _assuming_first(problem, hypothesis)
        result = decide(narrower, time_left() / 4)
        if result.point:
            counterexamples.append(result.point)
        if result.verdict == "proved":
            with budget(time_left() / 3):
                if example := find_counterexample(narrower.goal.asking(FALSE), Strategy(), thorough=True):
                    repairs.append((conjecture, example))


def _adds_nothing(conjecture: Conjecture, found: list[Conjecture]) -> bool:
    """Whether it seems to be hardly more than a special case of the repairs already found."""
    if not found:
        return False
    if not any(other.keeps for other in found):
        symbols = conjecture.hypothesis.free_symbols
        return any(symbols == other.hypothesis.free_symbols for other in found)
    covered = frozenset().union(*(other.keeps for other in found))
    return len(conjecture.keeps - covered) <= len(covered) // 20


def _assuming_first(problem: Problem, hypothesis: Formula) -> Problem:
    """The hypothesis comes before the others, so it guards all that needs a value."""
    goal = replace(problem.goal, hypotheses=(*conjuncts(hypothesis), *problem.goal.hypotheses))
    return Problem(
        goal, tuple(replace(need, guard=AllOf(hypothesis, need.guard)) for need in problem.requirements)
    )
