"""Uncertain parameters in the window: their form, the bands, and the panel."""
