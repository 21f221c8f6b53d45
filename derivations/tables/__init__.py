"""A quantity over many points: the rows of a table, or a grid."""
