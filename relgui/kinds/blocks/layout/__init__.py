"""Automatic layout of a block diagram, from left to right and on the grid."""
