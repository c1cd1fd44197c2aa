"""The mixture of errors and peaks, its priors, and its fitting."""
