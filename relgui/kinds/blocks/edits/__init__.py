"""Pure edits of a block diagram."""
