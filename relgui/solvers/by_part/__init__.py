"""What each single part means to a system, inside standby groups and sub-diagrams too."""
