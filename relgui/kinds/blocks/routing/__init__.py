"""Routes for the links of a block diagram."""
