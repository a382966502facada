"""What is said of a safety function, beyond its measures."""
