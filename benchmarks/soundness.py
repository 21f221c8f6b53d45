"""Try to make the checker wrong: random claims of known truth, with every verdict audited by mpmath.

    python benchmarks/soundness.py --cases 20000 --seed 1 --jobs 2

A claim found false is also put to the proof methods with the search switched off, and must not be proved.
Each fault is printed as a line of a case file. The exit status is 1 if there is any.
"""

import argparse
import json
import sys
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from random import Random
from typing import NamedTuple

import reference
from notation import domain_conditions
from pebble import ProcessExpired, ProcessPool
from random_claims import RandomCase, random_cases

from derivations.checking.decide import decide
from derivations.checking.result import FALSE_VERDICTS, VERDICTS, Result
from derivations.proving.strategy import Strategy
from symbolic.core.budget import budget
from symbolic.core.goal import Goal, Problem, Step
from symbolic.errors import InputError
from symbolic.text import parse_problem

IMPOSSIBLE = {
    "true": ("refuted", "undefined", "vacuous"),
    "false": ("proved", "undefined", "vacuous"),
    "undefined": ("proved", "vacuous"),
    "unknown": (),
}
_SAMPLES = {"x": "0 1 -1 2 -1/2 13", "y": "0 1 -1 2 1/3", "v": "1 2 1/2", "w": "1/2 1/10 9/10"}
_RANGES = {"x": (-5, 8), "y": (-4, 4), "v": (0.01, 5), "w": (0.01, 0.99)}
_DIGITS = (60, 400)
_HARD_LIMIT = 30


class Audit(NamedTuple):
    verdict: str
    fault: str = ""
    confirmed: bool = False
    """The reference could evaluate the evidence, and agreed."""


def audit(case: RandomCase, seconds: float, unwarned: float) -> Audit:
    try:
        problem = parse_problem(case.claim, case.variables, case.assume).problem
        result = decide(problem, seconds)
        if result.verdict in IMPOSSIBLE[case.truth]:
            return Audit(result.verdict, f"the claim is {case.truth}: {result!r}")
        if result.verdict in FALSE_VERDICTS and (proof := proof_without_warning(problem, unwarned)):
            return Audit(
                result.verdict, f"it is also proved: {[step.reason for _, step in proof.walk()][:8]}"
            )
        return second_opinion(case, result)
    except InputError:
        return Audit("refused")
    except Exception:
        return Audit("crashed", traceback.format_exc(limit=-3))


class _Unwarned(Strategy):
    def likely_counterexample(self, goal: Goal) -> None:
        return None


def proof_without_warning(problem: Problem, seconds: float) -> Step | None:
    """The search refutes most false claims before any proof method sees them. Here it is switched off."""
    prover, goal = _Unwarned(), problem.goal
    needs = (Goal(need.condition, goal.domains).assuming(need.guard) for need in problem.requirements)
    with budget(seconds):
        return prover.prove(goal) if all(map(prover.prove, needs)) else None
    return None


def second_opinion(case: RandomCase, result: Result) -> Audit:
    """Samples a `proved` or `vacuous` claim, and evaluates a witness again from its printed text."""
    verdict = result.verdict
    if verdict in ("refuted", "undefined"):
        return _check_witness(case, result)
    if verdict not in ("proved", "vacuous"):
        return Audit(verdict)
    allowed = ("outside", "unreadable", "holds") if verdict == "proved" else ("outside", "unreadable")
    confirmed = False
    for point in _sample_points(case):
        found = (_outcome(case, point, digits) for digits in _DIGITS)
        outcome = next((each for each in found if each in allowed), None)
        if outcome is None and not _is_lost_margin(case, point):
            return Audit(verdict, f"at {point} the reference finds: {_outcome(case, point, _DIGITS[-1])}")
        confirmed |= outcome == ("holds" if verdict == "proved" else "outside")
    return Audit(verdict, confirmed=confirmed)


def _check_witness(case: RandomCase, result: Result) -> Audit:
    # A witness of `undefined` names only the symbols that matter to it.
    defaults = {name: _SAMPLES[name].split()[1] for name in case.variables}
    point = defaults | dict(result.witness or {})
    wanted = "fails" if result.verdict == "refuted" else "undefined"
    outcomes = []
    for digits in _DIGITS:
        outcomes.append(_outcome(case, point, digits))
        if outcomes[-1] == wanted:
            return Audit(result.verdict, confirmed=True)
    if "unreadable" in outcomes or _is_lost_margin(case, point):
        return Audit(result.verdict)
    return Audit(result.verdict, f"at the witness {point} the reference finds: {outcomes[-1]}")


def _outcome(case: RandomCase, point: dict[str, str], digits: int) -> str:
    bounds = [bound for name, domain in case.variables.items() for bound in domain_conditions(name, domain)]
    try:
        if not all(reference.holds(condition, point, digits) for condition in (*bounds, *case.assume)):
            return "outside"
        return "holds" if reference.holds(case.claim, point, digits) else "fails"
    except reference.Undefined:
        return "undefined"
    except (reference.Unreadable, OverflowError):
        return "unreadable"


def _is_lost_margin(case: RandomCase, point: dict[str, str]) -> bool:
    """Whether some part is so large or small there that the reference's precision may have absorbed it."""
    return any(reference.is_extreme(formula, point) for formula in (*case.assume, case.claim))


def _sample_points(case: RandomCase) -> Iterator[dict[str, str]]:
    rng = Random(case.claim)
    costly = "integral(" in case.claim or not case.variables
    for turn in range(1 if costly else 8):
        yield {
            name: rng.choice(_SAMPLES[name].split()) if turn % 2 else f"{rng.uniform(*_RANGES[name]):.3f}"
            for name in case.variables
        }


def audits(cases: list[RandomCase], seconds: float, unwarned: float, jobs: int) -> Iterator[Audit]:
    """In long-lived workers, so that a call that cannot be interrupted costs one case."""
    work = partial(audit, seconds=seconds, unwarned=unwarned)
    with ProcessPool(jobs) as pool:
        results = pool.map(work, cases, timeout=_HARD_LIMIT + 10 * (seconds + unwarned)).result()
        for _ in cases:
            try:
                yield next(results)
            except (TimeoutError, ProcessExpired) as error:
                yield Audit("crashed", f"the worker was stopped: {error!r}")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=0.2, help="processor seconds for each claim")
    parser.add_argument("--unwarned", type=float, default=0.04, help="seconds to try proving a false claim")
    parser.add_argument("--kind", help="only claims of this kind, as named in the table")
    parser.add_argument("--undecided", action="store_true", help="print the undecided claims too")
    options = parser.parse_args()
    stream = islice(random_cases(options.seed), 200 * options.cases)
    cases = list(islice((case for case in stream if options.kind in (None, case.kind)), options.cases))
    tallies: dict[str, Counter] = {
        kind: Counter() for kind in (*sorted({case.kind for case in cases}), "all")
    }
    start = time.monotonic()
    for case, found in zip(
        cases, audits(cases, options.timeout, options.unwarned, options.jobs), strict=True
    ):
        wrong = bool(found.fault) and found.verdict != "crashed"
        for kind in (case.kind, "all"):
            tallies[kind].update({"cases": 1, found.verdict: 1, "confirmed": found.confirmed, "wrong": wrong})
        if found.fault or (options.undecided and found.verdict in ("tested", "open", "refused")):
            line = {"claim": case.claim, "vars": case.variables, "assume": case.assume, "known": case.truth}
            print(json.dumps(line | {"verdict": found.verdict, "fault": found.fault}), flush=True)
    columns = ("cases", *VERDICTS, "refused", "crashed", "confirmed", "wrong")
    print(f"{'':13}", *(f"{column:>9}" for column in columns))
    for kind, tally in tallies.items():
        print(f"{kind:13}", *(f"{tally[column]:9}" for column in columns))
    print(f"seed {options.seed}, {options.timeout:g} s a claim, {time.monotonic() - start:.0f} s in all")
    return int(bool(tallies["all"]["wrong"] or tallies["all"]["crashed"]))


if __name__ == "__main__":
    sys.exit(main())
