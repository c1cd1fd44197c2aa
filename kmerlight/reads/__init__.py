"""Read files to batches of bases."""
