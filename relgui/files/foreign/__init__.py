"""Other programs' formats: a folder for each, and beside them what several share."""
