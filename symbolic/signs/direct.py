"""Comparisons that need no solver: by the signs of their parts, or by the normal form."""

from symbolic.algebra.knowledge import ZERO
from symbolic.algebra.normal_form import plain_reader, with_equalities_solved
from symbolic.algebra.trees import is_real_valued
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import SIGNS, Compare
from symbolic.signs.atoms.recall import recall_lemmas


def prove_directly(goal: Goal, prover: Prover) -> Step | None:
    claim = goal.claim
    if not isinstance(claim, Compare) or not is_real_valued(claim):
        return None
    difference, wanted = claim.difference, SIGNS[claim.op]
    reader = plain_reader(goal, prover)
    signs = reader.signs(reader.read(difference)) if claim.op == "==" else reader.structure(difference)
    if not signs <= wanted and difference.is_Mul:
        signs &= reader.signs(reader.read(difference))
    if signs <= wanted:
        return Step(
            "both sides have the same normal form"
            if signs == ZERO
            else "by the signs of its terms and factors",
            claim,
        )
    value = reader.read(difference)
    if claim.op != "==" and (lemmas := recall_lemmas(reader, value)) and reader.signs(value) <= wanted:
        return Step("by the signs of its factors", claim, tuple(map(Step, lemmas)))
    solved = with_equalities_solved(difference, goal, prover)
    if solved is not None and solved[0].signs(solved[1]) <= wanted:
        return Step("by the normal form, once the equalities are solved", claim)
    return None
