"""Generates the Markov chain of parts that depend on each other."""
