"""Exact algebra: rational functions over atoms, and changes of variable."""
