import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def derive(tmp_path):
    """Runs the real command in a scratch folder, and fails on any traceback."""

    def run(*arguments, timeout=300):
        environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONHASHSEED": "0"}
        command = [sys.executable, "-m", "derivations", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=timeout
        )
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def unwarned():
    """The class of a prover that is never warned off a false goal, so only sound methods keep it honest."""
    from derivations.proving.strategy import Strategy

    class Unwarned(Strategy):
        def likely_counterexample(self, goal):
            return None

    return Unwarned


@pytest.fixture
def verdicts():
    """Checks a derivation in this process, in the order stated, and gives each claim's verdict."""
    from derivations.checking.claim import check_claim

    def check(derivation, seconds=4):
        found = {}
        for id, claim in derivation.claims.items():
            lemmas = {name: derivation.claims[name] for name in claim.lemmas if found[name] == "proved"}
            found[id] = check_claim(claim, lemmas, seconds, False).verdict
        return found

    return check


@pytest.fixture(autouse=True)
def fresh_solver():
    """As for each claim that is checked, so that no test depends on those before it."""
    from symbolic.signs.atoms.solver import forget_earlier_problems

    forget_earlier_problems()
