"""The readable twin of Kmerlight: the paper's loops, one k-mer at a time."""
