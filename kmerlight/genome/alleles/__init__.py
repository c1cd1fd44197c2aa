"""Uses the alleles of the sampled sites to check and to correct a fit."""
