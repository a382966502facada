"""The project as immutable data, as its file holds it."""
