import json
from pathlib import Path

import pytest

from derivations.checking.decide import decide
from symbolic.text import parse_problem

FILE = Path(__file__).parents[2] / "benchmarks" / "cases" / "textbook.jsonl"
CASES = [json.loads(line) for line in FILE.read_text(encoding="utf-8").splitlines()]


@pytest.mark.parametrize("case", [case for case in CASES if case["truth"]][::12], ids=lambda case: case["id"])
def test_a_sample_of_the_textbook_claims(case):
    problem = parse_problem(case["claim"], case["vars"], case["assume"]).problem
    assert decide(problem, 20).verdict == "proved"
