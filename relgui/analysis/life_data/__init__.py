"""What life data say: their fits, plots and summaries."""
