"""Minimal paths and cuts, and the importance of parts."""
