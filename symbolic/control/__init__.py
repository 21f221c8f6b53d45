"""Stochastic control, exactly: Itô's formula, HJB equations, matching an ansatz, and Riccati equations.

Nothing here gives a verdict. It derives candidates, and states as formulas what would make them right.
"""
