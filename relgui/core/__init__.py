"""Errors, results, progress, and quantities with their notation."""
