"""Standby groups without repair."""
