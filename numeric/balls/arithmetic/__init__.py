"""The kinds of value that a compiled expression can be run on: balls, intervals, series and exact numbers."""
