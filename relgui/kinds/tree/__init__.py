"""Fault trees: their checks, lowering, layout and edits."""
