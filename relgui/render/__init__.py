"""Painting with Qt, without widgets: diagrams, plots and formulas, for the window and for files."""
