"""Charts, laid out and painted."""
