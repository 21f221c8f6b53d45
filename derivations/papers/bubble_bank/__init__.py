"""Osadchiy and Sidorov (2019), "Bubble Bank". Equation numbers are the paper's."""

# isort: off
from derivations.papers.bubble_bank.model import paper
from derivations.papers.bubble_bank import optimum, lemma_1, statics, zones, equiprobability, vasicek, figures

__all__ = ["equiprobability", "figures", "lemma_1", "optimum", "paper", "statics", "vasicek", "zones"]
