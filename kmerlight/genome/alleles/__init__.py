"""What the sample of sites adds to a fit."""
