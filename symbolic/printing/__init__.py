"""Expressions and formulas as text, LaTeX and code."""

from symbolic.printing.names import escape_latex, latex_name
from symbolic.printing.plain import text
from symbolic.printing.typeset import latex

__all__ = ["escape_latex", "latex", "latex_name", "text"]
