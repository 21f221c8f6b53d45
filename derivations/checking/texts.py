"""Claims given as text. They are read inside the worker, where its limits bind the reading too."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from derivations.checking.decide import decide
from derivations.checking.result import Result
from derivations.checking.workers import workers
from symbolic.printing import text
from symbolic.text import parse_problem

DEFAULT_SECONDS = 30.0

Variables = Sequence[str] | Mapping[str, str]


@dataclass(frozen=True)
class Answer:
    """A result, with the claim as it was understood."""

    result: Result
    understood: Mapping[str, Any] | None = None


def answer(
    claim: str, variables: Variables, assumptions: Sequence[str], seconds: float, typeset: bool
) -> Answer:
    reading = parse_problem(claim, variables, assumptions)
    goal = reading.problem.goal
    symbols = sorted({*goal.symbols, *goal.domains}, key=str)
    understood = {
        "claim": text(goal.claim),
        "vars": {str(symbol): str(goal.domain(symbol)) for symbol in symbols},
        "assume": [text(hypothesis) for hypothesis in goal.hypotheses],
        "remarks": list(reading.remarks),
    }
    return Answer(decide(reading.problem, seconds, typeset=typeset), understood)


def explanation(claim: str, variables: Variables, assumptions: Sequence[str], seconds: float) -> Any:
    from derivations.proving.explain import explain

    return explain(parse_problem(claim, variables, assumptions).problem, seconds)


def as_answer(outcome: Answer | Result) -> Answer:
    """A worker that was stopped gives only a Result."""
    return outcome if isinstance(outcome, Answer) else Answer(outcome)


def prove(
    claim: str, vars: Variables = (), assume: Sequence[str] = (), *, timeout: float = DEFAULT_SECONDS
) -> Result:
    """Decide one claim given as text, as `derive prove` does. `vars` is as {"x": "(0, oo)"}."""
    variables, assumptions = ([part] if isinstance(part, str) else part for part in (vars, assume))
    with workers(1, 1, timeout) as pool:
        return as_answer(
            pool.outcome(pool.submit(answer, claim, variables, assumptions, timeout, True))
        ).result
