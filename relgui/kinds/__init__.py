"""The kinds of diagram, one package each. `registry` names them."""
