"""Editing a fault tree."""
