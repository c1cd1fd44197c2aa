# pip install snakemake-executor-plugin-slurm
# snakemake --profile workflow/profiles/slurm --config samples=my.tsv
executor: slurm
jobs: 100
# The most threads that one job may have.
max-threads: 8
# For the small jobs, which run where Snakemake does.
local-cores: 2
latency-wait: 60
# A second attempt has twice the memory and time.
retries: 1
keep-going: true
rerun-incomplete: true
# The rules state their own memory and time. Fill these in if your cluster has no defaults for them.
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
