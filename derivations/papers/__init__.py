"""The shipped papers. Each module holds one Derivation, written with the public API alone."""
