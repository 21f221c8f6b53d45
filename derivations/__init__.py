"""Check, derive and evaluate the mathematics in economics and finance papers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from derivations._public import *  # noqa: F403

__all__ = [  # noqa: F405
    *("Derivation", "load", "prove"),
    *("Phi", "phi", "Phi_inv", "Psi", "Phi2"),
    *("exact", "integral", "expectation", "limit", "total"),
    *("Eq", "Ne", "Lt", "Le", "Gt", "Ge", "And", "Or", "Implies", "Iff", "rounds_to"),
    *("use", "have", "chain", "cases", "let", "differentiate", "squeeze"),
    *("InputError", "DomainError", "PrecisionError"),
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `derive --help` does not wait for SymPy.
    if name not in __all__:
        raise AttributeError(f"module 'derivations' has no attribute {name!r}")
    return getattr(import_module("derivations._public"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
