"""K-mer abundance histograms in one pass and fixed memory."""
