"""Editing a Markov graph, and the features that only it has."""
