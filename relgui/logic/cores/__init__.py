"""Solves in bulk the dense cores that no reduction simplifies."""
