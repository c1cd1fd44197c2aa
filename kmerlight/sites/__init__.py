"""Batches of bases to the alleles of sampled positions."""
