"""The table of all blocks."""
