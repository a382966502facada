"""The working of a fault tree."""
