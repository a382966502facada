"""The project's component types."""
