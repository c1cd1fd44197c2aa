# Read when Snakemake runs in this checkout. README.md, beside this file, explains every key.

# The demo's samples, which `make demo` generates. Put your own sheet here.
samples: config/samples.tsv

# Leave k out for a sweep from 21 to 121 by 10, and one more k where that could change the advice.
# k: "21:121:10"
one_pass: false

# How many k share one pass over a file. Leave it out for all of them.
# k_per_job: 4

ploidy: auto
engine: auto

# Limits by which a sample passes or fails. A column of the same name in the sheet overrides one.
# min_coverage: 30
# max_contamination: 0.05
# expected_size: 4.6m
# expected_genome: species.fasta
