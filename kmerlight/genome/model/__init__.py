"""The statistical model of a spectrum, as errors plus genomic peaks, with its priors and its fitting."""
