import runpy

import pytest

from derivations import Derivation


@pytest.fixture(scope="module")
def script(pytestconfig):
    return runpy.run_path(str(pytestconfig.rootpath / "benchmarks" / "mutants.py"))


def test_no_false_mutant_of_a_shipped_claim_is_proved(script):
    tally = script["run"](["bubble_bank", "basel_irb"], 20, 1, 0.5)
    assert {found for _, found in tally} <= {"rejected", "unknown"}
    assert tally["flipped", "rejected"] > 0


def test_a_proved_mutant_would_be_noticed(script):
    d = Derivation("A false claim, whose flip is true")
    claim = d.claim("false", d.symbols("x", "(0, 1)") < 0)
    ((kind, mutant),) = script["mutants"](claim)
    assert script["fate"](kind, mutant, d.claims, 2) == "wrong"
