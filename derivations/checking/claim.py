"""Checking one claim of a derivation: everywhere, or at the points it lists."""

import time
from collections.abc import Mapping
from dataclasses import replace

import mpmath
from sympy import Expr, Integral, Tuple

from derivations.authoring.claims import Cell, Claim
from derivations.authoring.scope import Stated
from derivations.checking import kernel
from derivations.checking.decide import decide
from derivations.checking.hinted import Guide
from derivations.checking.instances import at_each_entry, within_domains
from derivations.checking.result import FALSE_VERDICTS, CellResult, Result
from numeric.balls import certified_value, truth
from numeric.certified_sympy import certified_signs
from symbolic.core.applied import Root
from symbolic.core.budget import budget, time_left
from symbolic.core.definition import Definition
from symbolic.core.domain import REAL
from symbolic.core.evidence import Witness
from symbolic.core.goal import Goal, Problem
from symbolic.core.logic import AllOf, Compare, Formula, conjuncts, leaves
from symbolic.core.shapes import Limit
from symbolic.core.sums import for_each
from symbolic.definedness import has_value, requirements
from symbolic.errors import InputError, PrecisionError

_MOST_NAMED = 30


def check_claim(claim: Claim, lemmas: Mapping[str, Claim], seconds: float, typeset: bool) -> Result:
    """`lemmas` holds those of the claim's lemmas that are proved."""
    guide = Guide(claim.hints, lemmas)
    if not claim.cells:
        expect_false = claim.expected in FALSE_VERDICTS
        problem = claim.assertion.problem()
        return decide(
            problem, seconds, guide, claim.counterexample, expect_false=expect_false, typeset=typeset
        )
    start = time.process_time()
    result = Result("open", f"out of time after {seconds:g} s")
    with certified_signs(), budget(seconds):
        result = _summary(claim, [_check_cell(claim, cell, guide, typeset) for cell in claim.cells])
    return replace(result, lemmas=tuple(guide.used), seconds=time.process_time() - start)


def _check_cell(claim: Claim, cell: Cell, guide: Guide, typeset: bool) -> Result:
    goal = claim.assertion.goal.asking(cell.formula)
    # A symbol that was cancelled from a claim's text still decides whether it has a value.
    names = set(goal.symbols).union(*(part.names for part in _parts(claim) if part.needs))
    point = {symbol: value for symbol, value in cell.point.items() if symbol in names}
    premises = AllOf(within_domains(goal, point), *goal.hypotheses)
    point_needs = requirements(Tuple(*point.values()))
    holds = None if point_needs else _by_balls(claim, goal, point, premises, guide)
    if holds is None:
        problem = claim.assertion.problem()
        inside = within_domains(goal, point)
        needs = tuple(
            replace(need, guard=AllOf(inside, guard), condition=condition)
            for need in problem.requirements
            for guard, condition in zip(
                at_each_entry(need.guard, point), at_each_entry(need.condition, point), strict=True
            )
        )
        fixed = Goal(AllOf(*dict.fromkeys(at_each_entry(cell.formula, point))), goal.domains)
        fixed = fixed.assuming(*at_each_entry(premises, point))
        result = decide(Problem(fixed, (*point_needs, *needs)), time_left() * 0.9, guide, typeset=typeset)
        if result.verdict not in FALSE_VERDICTS:
            return result
        whole = kernel.refuted(Witness({**point, **(result.point or {})}))
        return replace(result, witness={**(whole.witness or {}), **(result.witness or {})}, point=whole.point)
    if holds:
        return kernel.proved_by_balls()
    return kernel.refuted(Witness(point, values=_values(claim, cell)))


def _parts(claim: Claim) -> tuple[Stated, ...]:
    return claim.assertion.conclusion, *claim.assertion.hypotheses


def _by_balls(claim: Claim, goal: Goal, point: Mapping, premises: Formula, guide: Guide) -> bool | None:
    """The certified truth value at a complete point, or None where balls alone cannot tell."""
    whole = AllOf(premises, goal.claim)
    if (
        point.keys() != set(goal.symbols)
        or claim.assertion.regularity
        or any(part.needs for part in _parts(claim))
    ):
        return None
    if whole.has(Limit) or not all(isinstance(leaf, Compare) for leaf in leaves(goal.claim)):
        return None
    # A ball encloses some root; that it is the only one comes from the claim that defined it.
    unique: list[Formula] = []
    for root in whole.atoms(Root):
        if not guide.prover.knows(root) or any(integral.has(root) for integral in whole.atoms(Integral)):
            return None
        # Enclosing the arguments shows that they have values; roots among them get their own turn.
        valued = AllOf(*map(has_value, root.arguments))
        shown = {*conjuncts(valued), *conjuncts(for_each(valued))}
        unique += [part for part in guide.prover.root_instance(root, goal).premises if part not in shown]
    if not all(truth(premise, point) for premise in (*conjuncts(premises), *unique)):
        return None
    return truth(goal.claim, point)


def _digits(expr: Expr, cell: Cell, digits: int = 10) -> str:
    point = {symbol: cell.point[symbol] for symbol in expr.free_symbols if symbol in cell.point}
    if point.keys() != expr.free_symbols:
        return ""
    try:
        value = certified_value(Definition("value", expr, dict.fromkeys(point, REAL)), point, digits)
    except (InputError, PrecisionError):
        return ""
    return mpmath.nstr(value, digits)


def _computed(claim: Claim, cell: Cell) -> str:
    assert claim.tabulated is not None
    percent = cell.printed.endswith("%")
    digits = (
        sum(character.isdigit() for character in cell.printed.lower().partition("e")[0].lstrip("-+0.")) + 3
    )
    value = _digits(claim.tabulated * (100 if percent else 1), cell, digits)
    return value + "%" if value and percent else value


def _values(claim: Claim, cell: Cell) -> dict[str, str]:
    if claim.tabulated is not None:
        return {"printed": cell.printed, "computed": _computed(claim, cell)}
    failing = next((leaf for leaf in leaves(cell.formula) if truth(leaf, cell.point) is False), None)
    if not isinstance(failing, Compare):
        return {}
    return {"left": _digits(failing.left, cell), "right": _digits(failing.right, cell)}


def _summary(claim: Claim, results: list[Result]) -> Result:
    is_table = claim.tabulated is not None
    if len(results) == 1 and not is_table:
        return results[0]
    cells = tuple(
        CellResult(
            cell.row, cell.column, cell.printed, _computed(claim, cell) if is_table else "", result.verdict
        )
        for cell, result in zip(claim.cells, results, strict=True)
    )
    for verdicts in (FALSE_VERDICTS, ("vacuous",), ("open",), ("tested",)):
        if faulty := [n for n, result in enumerate(results) if result.verdict in verdicts]:
            names = [_cell_name(cells[n]) for n in faulty[:_MOST_NAMED]] + ["..."] * (
                len(faulty) > _MOST_NAMED
            )
            state = (
                "differ" if is_table and verdicts == FALSE_VERDICTS else f"are {results[faulty[0]].verdict}"
            )
            kind = "cells" if is_table else "points"
            listing = f"{len(faulty)} of {len(cells)} {kind} {state}: {'; '.join(names)}"
            first = results[faulty[0]]
            return replace(first, reason="; ".join(filter(None, (listing, first.reason))), cells=cells)
    return kernel.proved_at_each(cells)


def _cell_name(cell: CellResult) -> str:
    place = ", ".join(filter(None, (cell.row, cell.column)))
    return f"{place} (printed {cell.printed}, computed {cell.computed})" if cell.printed else place
