# Snakemake reads this by itself. Before each job it weighs all that are ready, by default with a solver,
# and so the cost of a sheet of many small samples would grow with their square.
scheduler: greedy
scheduler-subsample: 64
