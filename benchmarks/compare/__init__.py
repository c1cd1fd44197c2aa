"""Comparisons of sketches beside exact k-mer sets."""
