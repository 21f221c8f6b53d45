"""Osadchiy and Sidorov (2020), "Vasicek Mertonization". The modules follow the paper's argument."""

# ruff: noqa: F401, I001
from derivations.papers.vasicek_merton.model import d
from derivations.papers.vasicek_merton import loan, lemma_1, density, lemma_3, shapes, moments, capital
