"""A block diagram as a fault tree, and back. They share the drawing of logic with the importers."""
