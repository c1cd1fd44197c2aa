"""Histogram to genome profile, and profiles to the best k."""
