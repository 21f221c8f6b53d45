"""Two ways to run the elementwise part of a graph. Only `compiled` imports Numba."""
