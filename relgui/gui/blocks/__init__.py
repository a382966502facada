"""Editing a block diagram, and the features that only it has."""
