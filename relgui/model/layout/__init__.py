"""Automatic layout, from left to right and on the grid."""

from relgui.model.layout.placing import MOST_DRAWN_STATES, is_drawable, laid_out, why_not_drawn, with_positions

__all__ = ["MOST_DRAWN_STATES", "is_drawable", "laid_out", "why_not_drawn", "with_positions"]
