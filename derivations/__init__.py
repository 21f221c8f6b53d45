"""Check, derive and evaluate the mathematics in economics and finance papers."""
