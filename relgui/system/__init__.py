"""What a diagram is lowered to, and what can be asked of it."""
