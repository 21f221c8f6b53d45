"""Expressions to numbers. Internal: the public names are those of `derivations`."""
