import pytest

from derivations.proving.strategy import RAISE, Strategy
from symbolic.core.budget import budget
from symbolic.text import parse_problem

SHORT = {"+": "(0, oo)", "0+": "[0, oo)", "unit": "(0, 1)"}


def read_goal(text):
    """From "claim | x y: +; p: unit | hypothesis; hypothesis"."""
    claim, declarations, hypotheses = (*text.split("|"), "", "")[:3]
    domains = {}
    for declaration in filter(str.strip, declarations.split(";")):
        names, domain = map(str.strip, declaration.split(":"))
        domains |= dict.fromkeys(names.split(), SHORT.get(domain, domain))
    return parse_problem(claim, domains, [h for h in hypotheses.split(";") if h.strip()]).problem.goal


@pytest.fixture
def goal_of():
    return read_goal


@pytest.fixture
def proves(monkeypatch):
    """Whether a method, or else the whole prover, proves a goal."""
    monkeypatch.setenv(RAISE, "1")

    def run(goal, method=None, prover=None, seconds=30):
        goal, prover = read_goal(goal) if isinstance(goal, str) else goal, prover or Strategy()
        with budget(seconds):
            return (method(goal, prover) if method else prover.prove(goal)) is not None
        return False

    return run


@pytest.fixture
def is_fooled(proves, unwarned):
    """Whether a false goal is proved when no counterexample is looked for."""
    return lambda goal, method=None: proves(goal, method, unwarned(), seconds=0.25)
