"""Comparing diagrams, and sweeping a parameter."""
