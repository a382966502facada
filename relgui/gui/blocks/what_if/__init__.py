"""Failing blocks to see what survives."""
