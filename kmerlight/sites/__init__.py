"""What the reads show and no histogram does: a sample of sites, and a sample of reads."""
