"""Floating-point computations as graphs, with their slopes and rounding errors."""
