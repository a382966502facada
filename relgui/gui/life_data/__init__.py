"""The dialog in which laws are fitted to life data."""
