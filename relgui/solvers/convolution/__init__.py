"""Sums of random times, by convolution."""
