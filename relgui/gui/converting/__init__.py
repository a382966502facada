"""Showing a block diagram as a fault tree, and back."""
