"""A fit to its size, interval, errors, repeats and cut-off."""
