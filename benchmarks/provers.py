"""Run a labelled case file through this checker, plain SymPy and plain z3, side by side.

    python benchmarks/provers.py FILE.jsonl [--timeout 5] [--jobs 1]

Each line holds `id`, `vars`, `assume`, `claim` and `truth`. No prover sees `truth`. Times are processor
seconds, with reading and without imports; the median is over the cases that the prover decided rightly.
"""

import argparse
import json
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from pebble import ProcessExpired, ProcessPool
from peers import ask_sympy, ask_z3

from derivations.checking.decide import decide
from symbolic.text import parse_problem

_ANSWERS = {"proved": True, "vacuous": True, "refuted": False, "undefined": False}
PROVERS = {
    "derivations": lambda case, seconds: _ANSWERS.get(_verdict(case, seconds)),
    "SymPy": lambda case, seconds: ask_sympy(case),
    "z3": lambda case, seconds: ask_z3(case),
}

Outcome = tuple[bool | None, float]


def _verdict(case: dict, seconds: float) -> str:
    return decide(parse_problem(case["claim"], case["vars"], case["assume"]).problem, seconds).verdict


def attempt(prover: str, case: dict, seconds: float) -> Outcome:
    """An error, or an answer that comes after the limit, is no answer."""
    start = time.process_time()
    try:
        answer = PROVERS[prover](case, seconds)
    except Exception:
        answer = None
    spent = time.process_time() - start
    return answer if spent <= seconds else None, spent


def _warm_up(prover: str) -> None:
    attempt(prover, {"claim": "x^2 + 1 > x", "vars": {"x": "real"}, "assume": []}, 5)


def outcomes(prover: str, cases: list[dict], seconds: float, jobs: int) -> Iterator[Outcome]:
    """A worker that overruns is killed. The wall-clock allowance is loose, for a busy machine's sake."""
    blind = [{"claim": c["claim"], "vars": c.get("vars", {}), "assume": c.get("assume", [])} for c in cases]
    with ProcessPool(jobs, initializer=_warm_up, initargs=(prover,)) as pool:
        futures = [pool.schedule(attempt, (prover, case, seconds), timeout=2 * seconds + 1) for case in blind]
        for future in futures:
            try:
                yield future.result()
            except (TimeoutError, ProcessExpired):
                yield None, seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("--timeout", type=float, default=5, help="processor seconds for each case")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", choices=PROVERS, action="append", help="run just this prover")
    options = parser.parse_args()
    try:
        cases = [
            json.loads(line) for line in options.file.read_text("utf-8-sig").splitlines() if line.strip()
        ]
    except (OSError, ValueError) as error:
        parser.error(f"cannot read {options.file} as one JSON object a line: {error}")
    if not all(isinstance(case, dict) and "claim" in case and "truth" in case for case in cases):
        parser.error("every line needs a `claim`, and a `truth` to score it against")
    print(f"{'prover':12} {'decided':>9} {'wrong':>6} {'median s':>9}")
    for prover in options.only or PROVERS:
        found = list(zip(cases, outcomes(prover, cases, options.timeout, options.jobs), strict=True))
        times = [spent for case, (answer, spent) in found if answer == case["truth"]]
        wrong = [
            str(case.get("id", case["claim"])) for case, (answer, _) in found if answer == (not case["truth"])
        ]
        median = f"{statistics.median(times):.3f}" if times else "-"
        print(f"{prover:12} {f'{len(times)}/{len(cases)}':>9} {len(wrong):6} {median:>9}", *wrong, flush=True)


if __name__ == "__main__":
    main()
