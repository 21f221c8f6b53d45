"""Mathematics that several papers share, as plain functions of SymPy expressions."""
