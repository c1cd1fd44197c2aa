reads:
  bacterium:
    - resources/demo/bacterium_1.fastq.gz
    - resources/demo/bacterium_2.fastq.gz
ploidy: 1
