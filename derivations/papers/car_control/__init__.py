"""Mukuddem-Petersen and Petersen (2008): optimal control of a bank's capital adequacy ratio."""

# ruff: noqa: F401, I001
from derivations.papers.car_control.dynamics import d
from derivations.papers.car_control import optimal_law, risky_classes
from derivations.papers.car_control.regulation import capital_category
from derivations.papers.car_control import constant_coefficients, long_run, figures
