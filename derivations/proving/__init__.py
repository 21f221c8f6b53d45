"""The order in which proof methods are tried."""
