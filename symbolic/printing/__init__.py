"""Expressions and formulas as text, LaTeX and code."""

from symbolic.core.definition import Definition
from symbolic.errors import unknown_name
from symbolic.printing.names import escape_latex, latex_name
from symbolic.printing.plain import text
from symbolic.printing.typeset import latex

__all__ = ["escape_latex", "generate", "latex", "latex_name", "text"]


def generate(definition: Definition, target: str) -> str:
    """Stand-alone text for "latex", "python", "c" or "excel"."""
    from symbolic.printing.code import TARGETS

    if target.lower() not in TARGETS:
        raise unknown_name("target", target, TARGETS)
    return TARGETS[target.lower()](definition)
