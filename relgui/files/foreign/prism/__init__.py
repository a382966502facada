"""Markov chains in PRISM's and Storm's explicit files."""
