"""A derivation and its results, for reading: as HTML, LaTeX or Markdown, and in notebooks."""
