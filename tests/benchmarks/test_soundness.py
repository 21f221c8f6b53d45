"""Random claims of known truth get no wrong verdict, and the audit would notice one."""

import importlib
import json
import subprocess
import sys
from collections import Counter
from itertools import islice
from pathlib import Path

import pytest

from derivations.checking.result import Result

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def soundness(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module("soundness")


def test_no_random_claim_gets_a_wrong_verdict(soundness):
    audits = {case: soundness.audit(case, 0.2, 0.05) for case in islice(soundness.random_cases(seed=7), 100)}
    assert {case: audit.fault for case, audit in audits.items() if audit.fault} == {}
    confirmed = Counter(audit.verdict for audit in audits.values() if audit.confirmed)
    assert all(confirmed[verdict] for verdict in ("proved", "refuted", "undefined"))


def test_the_proof_methods_still_work_with_the_search_switched_off(soundness):
    true, false = (
        soundness.parse_problem(claim, (), ()).problem for claim in ("exp(x) >= 1 + x", "x/x == 1")
    )
    assert soundness.proof_without_warning(true, 10)
    assert not soundness.proof_without_warning(false, 1)


def test_the_reference_agrees_with_the_claims_built_to_be_true(soundness):
    cases = (case for case in soundness.random_cases(seed=8) if case.truth == "true")
    assert [
        case for case in islice(cases, 100) if soundness.second_opinion(case, Result("proved")).fault
    ] == []


@pytest.mark.parametrize(
    ("claim", "assume", "result"),
    [
        ("sin(x)^2 + cos(x)^2 == 1 + 10^(-30)", (), Result("proved")),
        ("log(x) < x", (), Result("proved")),
        ("integral(z, z, 0, v) == v^2/2 + 10^(-30)", (), Result("proved")),
        ('limit(abs(z)/z, z, 0, "-") == 1', (), Result("proved")),
        ("x > 0", ("x^2 > 1",), Result("vacuous")),
        ("exp(x) >= 1 + x", (), Result("refuted", witness={"x": "0"})),
        ("x > 0", ("x > 1",), Result("refuted", witness={"x": "-1"})),
        ("1/x > 0", (), Result("refuted", witness={"x": "0"})),
        ("1/x > 0", (), Result("undefined", witness={"x": "-1"})),
    ],
)
def test_the_audit_catches_a_planted_wrong_verdict(soundness, claim, assume, result):
    assert soundness.second_opinion(soundness.RandomCase("planted", claim, "unknown", assume), result).fault


def test_the_provers_are_scored_side_by_side(tmp_path):
    cases = [
        {"id": "square", "vars": {"x": "real"}, "claim": "x^2 + 1 >= 2*x", "truth": True},
        {"id": "half", "vars": {"x": "(0, 1)"}, "claim": "x < 0.5", "truth": False},
        {"id": "limit", "claim": "limit(sin(x)/x, x, 0) == 1", "truth": True},
        {"id": "mislabelled", "claim": "1 < 2", "truth": False},
    ]
    (tmp_path / "cases.jsonl").write_text("\n".join(map(json.dumps, cases)))
    command = [sys.executable, BENCHMARKS / "provers.py", tmp_path / "cases.jsonl", "--timeout", "30"]
    rows = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[1:]
    scores = [row.split()[:3] for row in rows]
    assert scores == [["derivations", "3/4", "1"], ["SymPy", "3/4", "1"], ["z3", "2/4", "1"]]
