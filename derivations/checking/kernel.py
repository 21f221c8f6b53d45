"""The only place that makes a decisive verdict, each from the evidence that it needs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from sympy import Basic

from derivations.checking.result import CellResult, Line, Result
from numeric.search import written_point
from symbolic.core.evidence import Witness
from symbolic.core.goal import Problem, Requirement, Step
from symbolic.core.logic import AllOf, Compare, Formula
from symbolic.core.shapes import Eventually
from symbolic.printing import latex, text

_MOST_LINES = 400
_LONGEST_STATEMENT = 600


def proved(problem: Problem, defined: dict[Requirement, Step], proof: Step, typeset: bool = False) -> Result:
    """The claim has a proof, and so has each thing that it needs in order to have a value."""
    if not isinstance(proof, Step) or not all(isinstance(defined.get(r), Step) for r in problem.requirements):
        raise AssertionError("a proof is missing")
    conditions = dict.fromkeys(n.condition for n in problem.requirements if not _is_plain(n.condition))
    beneath = tuple(Step("where it is needed", condition) for condition in conditions)
    steps = [proof, Step("every expression has a value", None, beneath)] if beneath else [proof]
    return Result("proved", steps=_lines(steps, typeset))


def proved_by_balls() -> Result:
    """Ball arithmetic certified the hypotheses and the claim at the claim's only point."""
    return Result("proved", steps=(Line(0, "certified by ball arithmetic"),))


def proved_at_each(cells: Sequence[CellResult]) -> Result:
    """A claim about finitely many points is proved at each of them."""
    if not cells or any(cell.verdict != "proved" for cell in cells):
        raise AssertionError("a point is not proved")
    count = "the point" if len(cells) == 1 else f"each of the {len(cells)} points"
    return Result("proved", steps=(Line(0, f"certified at {count}"),), cells=tuple(cells))


def vacuous(hypotheses: Sequence[Formula], proof: Step, typeset: bool = False) -> Result:
    """`proof` derives a contradiction from these hypotheses and the domains."""
    names = "; ".join(map(shortened, hypotheses))
    return Result("vacuous", f"no point of the domain meets: {names}", _lines([proof], typeset))


def refuted(witness: Witness) -> Result:
    """The witness is certified: it meets the hypotheses, and the claim is false there."""
    return Result(
        "refuted",
        witness=written_point(witness),
        values=dict(witness.values),
        point=witness.point,
        functions=witness.functions,
    )


def undefined(witness: Witness, need: Requirement) -> Result:
    """The witness is certified to fail a condition without which a subexpression has no value."""
    if not need.necessary:
        raise AssertionError("the condition is not necessary")
    reason = f"{need.subexpression} has no value: it needs {shortened(need.condition)}"
    result = refuted(witness)
    values = {name: value for name, value in result.values.items() if name not in ("left", "right")}
    return replace(result, verdict="undefined", reason=reason, values=values)


@lru_cache(maxsize=4096)
def shortened(node: Basic) -> str:
    written = text(node)
    return written if len(written) <= _LONGEST_STATEMENT else f"{written[:_LONGEST_STATEMENT]} ..."


def _lines(steps: Sequence[Step], typeset: bool) -> tuple[Line, ...]:
    seen: set[Step] = set()
    walked = [entry for step in steps for entry in _worth_reading(step, 0, seen)]
    deepest = max(depth for depth, _ in walked)
    while deepest and sum(depth <= deepest for depth, _ in walked) > _MOST_LINES:
        deepest -= 1
    lines = [_line(depth, step, typeset) for depth, step in walked if depth <= deepest]
    if len(lines) < len(walked):
        lines.append(Line(0, f"({len(walked) - len(lines)} finer steps are not shown)"))
    return tuple(lines)


def _worth_reading(step: Step, depth: int, seen: set[Step]) -> Iterator[tuple[int, Step]]:
    """The steps, less plain bounds on a symbol, and less the details of what was shown before."""
    is_routine = step.statement is not None and _is_plain(step.statement)
    if (
        depth
        and is_routine
        and all(part.statement is not None and _is_plain(part.statement) for _, part in step.walk())
    ):
        return
    yield depth, step
    if step in seen:
        return
    seen.add(step)
    for finer in step.beneath:
        yield from _worth_reading(finer, depth + 1, seen)


def _is_plain(statement: Basic) -> bool:
    if isinstance(statement, AllOf):
        return all(map(_is_plain, statement.args))
    if isinstance(statement, Eventually):
        return _is_plain(statement.body)
    return isinstance(statement, Compare) and statement.left.is_Atom and statement.right.is_Number


def _line(depth: int, step: Step, typeset: bool) -> Line:
    if step.statement is None:
        return Line(depth, step.reason)
    written = shortened(step.statement)
    fits = typeset and len(written) <= _LONGEST_STATEMENT
    return Line(depth, step.reason, written, latex(step.statement) if fits else "")
