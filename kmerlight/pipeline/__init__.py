"""Reads to results, once: the command line, the workflow's steps and the library all come through here."""
