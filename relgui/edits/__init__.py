"""Pure edits that suit every kind of diagram."""
