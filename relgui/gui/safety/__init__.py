"""Common causes and proof tests: their commands, dialogs and table."""
