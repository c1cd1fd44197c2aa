$schema: "https://json-schema.org/draft/2020-12/schema"
description: A row of the sample sheet. config/README.md lists the other titles that these columns may have.
type: object
required: [sample, reads]
properties:
  sample:
    description: The sample's name, as text. Rows with one name are counted together.
    type: string
    pattern: '^(?!\.\.?$)[^/\\]+$'
  reads:
    description: A FASTQ, FASTA, SAM, BAM or CRAM file, from the sheet's folder or the working directory.
    type: string
  ploidy:
    description: In place of the config's.
    enum: [auto, "1", "2", "3", "4", "5", "6", "7", "8", ""]
  cram_reference:
    description: The FASTA file that this row's CRAM was made with.
    type: string
  assembly:
    description: A FASTA or GFA file to grade against the sample's reads. Another row may give a second haplotype.
    type: string
  well:
    description: Such as A1 or A01, for the picture of the plate. Any other column is carried along too.
    type: string
  negative_control:
    description: yes for a blank, which passes if it is nearly empty or holds only a spike-in.
    type: string
  min_coverage: &limit
    description: In place of the config's.
    type: string
  max_contamination: *limit
  expected_size: *limit
  expected_genome: *limit
