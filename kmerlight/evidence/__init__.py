"""The samples of sites and of reads, taken and stored together."""
