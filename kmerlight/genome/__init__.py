"""Fits the genome model to a histogram, and gives the genome's profile."""
