"""Spares, redundancy, allocation, sub-diagrams and generated Markov graphs."""
