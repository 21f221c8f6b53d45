"""Numbers for dynamics: ODEs and Monte Carlo. Their errors are estimated, never certified."""
