"""How the uncertainty of the parameters carries over to the results."""
