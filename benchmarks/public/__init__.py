"""Public spectra and reads: where each comes from, and what is known of it. None is in this repository."""
