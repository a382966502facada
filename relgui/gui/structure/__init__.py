"""Path sets, cut sets and importance."""
