"""How a Markov graph is drawn."""
