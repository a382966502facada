"""What is asked of fault trees alone."""
