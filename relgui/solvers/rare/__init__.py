"""Systems that are repaired so quickly that a plain simulation would see too few failures."""
