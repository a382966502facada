"""Boolean structure: reduction, pivoting, decision diagrams, minimal sets and importance."""
