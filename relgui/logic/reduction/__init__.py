"""Simplifies the graph of a block diagram, step by step."""
