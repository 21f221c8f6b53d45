"""Exact mathematics. Internal: the public names are those of `derivations`."""
