"""How large a picture may be."""

SHORTEST_SIDE = 16
LONGEST_SIDE = 30_000
MOST_PIXELS = 100_000_000
