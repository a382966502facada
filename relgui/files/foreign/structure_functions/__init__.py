"""Boolean structure functions, typed as formulas."""
