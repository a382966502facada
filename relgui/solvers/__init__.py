"""The methods that solve a system. `select` holds the order in which they are tried."""
