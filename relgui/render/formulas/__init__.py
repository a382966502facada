"""Typesetting of LaTeX formulas."""
