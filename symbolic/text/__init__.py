"""Claims as people type or paste them, read by our own grammar. No text is ever run."""

from symbolic.text.reading import (
    Parsed,
    Reading,
    parse_domain,
    parse_expression,
    parse_formula,
    parse_name,
    parse_number,
    parse_problem,
)

__all__ = [
    "Parsed",
    "Reading",
    "parse_domain",
    "parse_expression",
    "parse_formula",
    "parse_name",
    "parse_number",
    "parse_problem",
]
