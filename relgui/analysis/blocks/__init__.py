"""Analyses that edit or mark a block diagram as it is drawn."""
