"""Batches of bases to counters, and counters to a histogram."""
