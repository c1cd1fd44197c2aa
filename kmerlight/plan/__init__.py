"""The workflow's config and sample sheet to the jobs that it runs.

Snakemake imports this on every start, on every node, so nothing here imports numpy.
"""
