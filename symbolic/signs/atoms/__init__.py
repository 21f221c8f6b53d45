"""Signs by a polynomial solver: each atom is a variable, tied to the others by facts."""
