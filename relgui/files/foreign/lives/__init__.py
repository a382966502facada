"""Tables of observed lives and repair times."""
