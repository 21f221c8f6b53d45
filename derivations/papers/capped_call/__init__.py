"""Tsai and Chang, on credit risk and bank lending as a capped call. Equation numbers are the paper's."""

# isort: off
from derivations.papers.capped_call.model import paper
from derivations.papers.capped_call import conditions, statics, tables, optimum, findings

__all__ = ["conditions", "findings", "optimum", "paper", "statics", "tables"]
