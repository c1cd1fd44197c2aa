"""Turns a fit into estimates: genome size and its interval, error rate, repeats and cut-off."""
