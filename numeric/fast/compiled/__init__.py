"""The compiled backend. Only this package imports Numba."""
