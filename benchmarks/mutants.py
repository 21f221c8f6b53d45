"""Mutate the shipped claims, and see that no false mutant is proved.

    python benchmarks/mutants.py --mutants 400 --seed 1

A mutant keeps its claim's hints and lemmas, and the search that would warn the prover off is switched off.
A flipped claim is false because the claim is true. One that lost a hypothesis is false if it is refuted.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random

from derivations.authoring.claims import Claim
from derivations.authoring.scope import Stated
from derivations.checking.decide import decide
from derivations.checking.hinted import Guide
from derivations.checking.result import FALSE_VERDICTS
from derivations.loading import load, paper_names
from symbolic.core.logic import AllOf, Compare, Formula, conjuncts
from symbolic.core.shapes import Monotone

_OPPOSITE = {"<": ">", "<=": ">", ">": "<", ">=": "<"}


def flipped(formula: Formula) -> Formula:
    """A formula that contradicts this one, and is as like it as can be."""
    *others, last = conjuncts(formula)
    if isinstance(last, Compare) and last.op in _OPPOSITE:
        return AllOf(*others, Compare(last.left, _OPPOSITE[last.op], last.right))
    if isinstance(last, Compare) and last.op == "==" and last.right.is_Add:
        return AllOf(*others, Compare(last.left, "==", last.right + 1))
    if isinstance(last, Monotone):
        return AllOf(*others, Monotone(*last.args[:4], _OPPOSITE[last.op]))
    return AllOf(*others, last.negated())


def mutants(claim: Claim) -> Iterator[tuple[str, Claim]]:
    assertion = claim.assertion
    opposite = Stated(flipped(assertion.conclusion.formula))
    yield "flipped", replace(claim, assertion=replace(assertion, conclusion=opposite))
    for dropped in assertion.hypotheses[-2:]:
        others = tuple(hypothesis for hypothesis in assertion.hypotheses if hypothesis is not dropped)
        yield "dropped", replace(claim, assertion=replace(assertion, hypotheses=others))


def fate(kind: str, mutant: Claim, claims: Mapping[str, Claim], seconds: float) -> str:
    """ "wrong" if a false mutant is proved; else "rejected", or "unknown" if it may well be true."""
    lemmas = {id: claims[id] for id in mutant.lemmas}
    problem = mutant.assertion.problem()
    if kind == "dropped":
        verdict = decide(problem, seconds, Guide((), lemmas), expect_false=True).verdict
        if verdict not in FALSE_VERDICTS:
            return "unknown"
    guide = Guide(mutant.hints, lemmas)
    guide.prover.strategy.likely_counterexample = lambda goal: None
    return "wrong" if decide(problem, seconds, guide, search=False).verdict == "proved" else "rejected"


def run(papers: list[str], count: int, seed: int, seconds: float) -> Counter:
    pool = [
        (derivation, kind, mutant)
        for derivation in map(load, papers)
        for claim in derivation.claims.values()
        if claim.expected == "proved" and not claim.cells
        for kind, mutant in mutants(claim)
    ]
    tally: Counter = Counter()
    for derivation, kind, mutant in Random(seed).sample(pool, min(count, len(pool))):
        found = fate(kind, mutant, derivation.claims, seconds)
        tally[kind, found] += 1
        if found == "wrong":
            print(f"wrong: {derivation.name} {mutant.id}, {kind}", flush=True)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("papers", nargs="*", default=paper_names())
    parser.add_argument("--mutants", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=1.5, help="processor seconds for each attempt")
    options = parser.parse_args()
    tally = run(options.papers, options.mutants, options.seed, options.timeout)
    for (kind, found), number in sorted(tally.items()):
        print(f"{kind:8} {found:9} {number}")
    return int(any(found == "wrong" for _, found in tally))


if __name__ == "__main__":
    sys.exit(main())
