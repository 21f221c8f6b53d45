"""Stochastic control: from SDEs to an HJB equation to ODEs, with what must be proved on the way."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from derivations.authoring.claims import Claim
from derivations.authoring.derivation import Derivation
from symbolic.control.ansatz import AnsatzError
from symbolic.control.ito import SDE, brownian, dt
from symbolic.control.odes import ODEs, matrix_riccati
from symbolic.control.problems import ControlProblem, ExpectedValue
from symbolic.control.riccati import Riccati
from symbolic.control.verification import CAVEAT, Verification
from symbolic.core.logic import TRUE, AllOf
from symbolic.errors import InputError

if TYPE_CHECKING:
    from numeric.dynamics.integration import BlowUp, solve_numerically
    from numeric.dynamics.simulation import simulate

__all__ = [
    "SDE",
    "brownian",
    "dt",
    "ControlProblem",
    "ExpectedValue",
    "claim_solution",
    "ODEs",
    "Riccati",
    "matrix_riccati",
    "simulate",
    "solve_numerically",
    "AnsatzError",
    "BlowUp",
]

_NUMERICAL = {"BlowUp": "integration", "solve_numerically": "integration", "simulate": "simulation"}
_TEXTS = {
    "correlations": "Brownian motions can have these correlations.",
    "first-order": "The law meets the first-order conditions.",
    "convexity": "The Hamiltonian is strictly convex in the controls (concave, for a maximum).",
    "admissible": "The law stays in the domains of the controls.",
    "residual": f"The candidate solves the equation. {CAVEAT}",
    "terminal": "The candidate meets the terminal condition.",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that checking a paper does not wait for SciPy.
    if name not in _NUMERICAL:
        raise AttributeError(f"module 'derivations.control' has no attribute {name!r}")
    return getattr(import_module(f"numeric.dynamics.{_NUMERICAL[name]}"), name)


def claim_solution(
    d: Derivation, id: str, verification: Verification, *, assuming: Any = (), by: Any = ()
) -> list[Claim]:
    """Claim each obligation as "ID/NAME", and that the law stays in the controls' declared domains."""
    if not isinstance(d, Derivation) or not isinstance(verification, Verification):
        raise InputError('Write claim_solution(d, "id", solution.verify()), or with problem.verify(value).')

    def claim(name: str, formula: Any) -> Claim:
        return d.claim(f"{id}/{name}", formula, assuming=assuming, by=by, text=_TEXTS[name])

    claims = [claim(name, formula) for name, formula in verification.obligations.items()]
    domains = claims[0].assertion.domains
    inside = AllOf(*(domains[u].contains(rule) for u, rule in verification.law.items() if u in domains))
    return claims if inside == TRUE else [*claims, claim("admissible", inside)]
