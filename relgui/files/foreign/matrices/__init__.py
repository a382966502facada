"""Matrices of rates or step probabilities."""
