"""HTML for notebooks, with mathematics as MathML so that it needs no script."""

from collections.abc import Mapping
from typing import Any

from derivations.authoring.derivation import Derivation
from derivations.checking.result import Result
from derivations.report.content import Paper
from derivations.report.markup import environment


def _macros() -> Any:
    return environment("html").get_template("notebook.html.jinja").module


def derivation_html(derivation: Derivation, results: Mapping[str, Result] | None = None) -> str:
    """Its definitions and claims; with results, the claims that were checked."""
    return str(_macros().derivation(Paper(derivation, results or {}), results is not None))


def result_html(result: Result) -> str:
    return str(_macros().outcome(result))
