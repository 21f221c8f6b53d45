"""Signs by calculus in one variable, with the others as parameters: divide, differentiate, take the limit."""
