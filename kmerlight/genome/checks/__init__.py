"""A fit and its data to findings."""
