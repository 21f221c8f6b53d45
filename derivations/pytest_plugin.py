"""Each claim of a Derivation at the top level of a collected file is a test."""

import sys
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("derivations").addoption(
        "--claim-timeout",
        type=float,
        default=60,
        metavar="S",
        help="Seconds of processor time for each claim.",
    )


def pytest_pycollect_makeitem(collector: pytest.Collector, name: str, obj: object) -> Any:
    # This runs in every pytest session, so it must not be what imports SymPy.
    module = sys.modules.get("derivations.authoring.derivation")
    if module is None or not isinstance(obj, module.Derivation):
        return None
    return Claims.from_parent(collector, name=name, derivation=obj)


class Claims(pytest.Collector):
    def __init__(self, *, derivation: Any, **options: Any):
        super().__init__(**options)
        self.derivation = derivation

    def collect(self) -> Iterator[pytest.Item]:
        for id in self.derivation.claims:
            yield ClaimItem.from_parent(self, name=id)

    @cached_property
    def results(self) -> Any:
        """The selected claims are checked together, so that their lemmas are checked once."""
        ids = [item.name for item in self.session.items if item.parent is self]
        return self.derivation.check(*ids, timeout=self.config.getoption("claim_timeout"))


class ClaimItem(pytest.Item):
    parent: Claims

    def runtest(self) -> None:
        claim, result = self.parent.derivation.claims[self.name], self.parent.results[self.name]
        if not result.meets(claim.expected):
            heading = f"{claim.id} is {result.verdict}, but was expected to be {claim.expected}"
            lines = [heading, claim.text, f"claim: {claim.assertion.conclusion.formula}", *result.evidence()]
            pytest.fail("\n".join(filter(None, lines)), pytrace=False)

    def reportinfo(self) -> tuple[Any, int | None, str]:
        return self.path, None, f"claim {self.name}"
