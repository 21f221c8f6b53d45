"""Writing a derivation: symbols, statements, claims, hints, optima, tables and figures."""
