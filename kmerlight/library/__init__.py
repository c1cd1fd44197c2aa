"""Batches of bases to the sample of reads, and that to adapters, tails and cut sites."""
