"""A Markov graph as a matrix and as tables, and birth-death chains."""
