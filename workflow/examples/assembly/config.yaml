reads:
  bacterium:
    - resources/demo/bacterium_1.fastq.gz
    - resources/demo/bacterium_2.fastq.gz
  tainted:
    - resources/demo/tainted.fastq.gz
ploidy: 1
min_coverage: 30
