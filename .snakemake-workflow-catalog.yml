usage:
  mandatory-flags:
    desc: Install Kmerlight first, beside Snakemake. The rules call its `kmerlight` command.
  software-stack-deployment:
    conda: true
  report: true
