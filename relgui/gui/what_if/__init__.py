"""Failing blocks or events to see what is left."""
