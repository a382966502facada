"""The changes since the last save, or since another file."""
