"""How a fault tree is drawn."""
