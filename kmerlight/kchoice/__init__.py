"""Genome profiles at several k to the k to assemble with."""
