"""The space that is searched: its numbers, its axes, and what can be read at each position."""
