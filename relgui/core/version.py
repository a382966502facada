"""The version of relgui."""

__version__ = "0.1.0"
