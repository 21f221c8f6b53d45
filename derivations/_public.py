"""Where each name in `derivations.__all__` lives."""

# ruff: noqa: F401
from derivations.authoring.derivation import Derivation
from derivations.authoring.hints import cases, chain, differentiate, have, let, squeeze, use
from derivations.authoring.statements import (
    And,
    Eq,
    Ge,
    Gt,
    Iff,
    Implies,
    Le,
    Lt,
    Ne,
    Or,
    exact,
    expectation,
    integral,
    limit,
    rounds_to,
    total,
)
from derivations.checking.texts import prove
from derivations.loading import load
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.errors import DomainError, InputError, PrecisionError
