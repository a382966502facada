"""Markov graphs."""
