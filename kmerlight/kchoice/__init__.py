"""Chooses the k to assemble with, from the genome profiles at several k."""
