"""How a block diagram is drawn."""
