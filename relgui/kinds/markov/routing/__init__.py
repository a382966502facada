"""Routes for the transitions of a Markov graph."""
