usage:
  mandatory-flags:
    desc: Install Kmerlight with pip first. The rules call its `kmerlight` command, and no conda environment or container brings it.
  report: true
