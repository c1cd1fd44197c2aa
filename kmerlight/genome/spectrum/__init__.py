"""What a histogram shows before any model is fitted."""
