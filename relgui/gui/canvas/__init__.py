"""The drawing surface for every kind of diagram."""
