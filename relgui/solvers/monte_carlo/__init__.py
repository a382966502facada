"""Seeded simulation, for what no other method covers."""
