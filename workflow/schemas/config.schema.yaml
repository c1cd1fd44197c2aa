$schema: "https://json-schema.org/draft/2020-12/schema"
description: >-
  The workflow's config. The workflow checks it with code of its own, which also takes numbers in quotes and says
  how to fix a mistake.
type: object
required: [samples]
additionalProperties: false
properties:
  samples:
    description: A sample sheet's path; or each sample's read files by its name; or a list of the sheet's rows.
    type: [string, object, array]
  k:
    description: 21, "21,31,41", "21:121:10" or a list. Without it, a sweep and perhaps one more k.
    type: [integer, string, array]
  ks:
    description: The same as k, which it overrides. Snakemake refuses one-letter keys after --config.
    type: [integer, string, array]
  one_pass:
    description: Leave out the second pass.
    type: boolean
    default: false
  k_per_job:
    description: How many k share one pass over a file. Without it, all of them, up to 32.
    type: integer
    minimum: 1
    maximum: 10000
  ploidy:
    description: For samples whose rows give none.
    enum: [auto, 1, 2, 3, 4, 5, 6, 7, 8]
    default: auto
  engine:
    description: All give the same result. auto takes numba where it is installed.
    enum: [auto, numba, numpy, reference]
    default: auto
  estimator:
    description: Pool all levels of the sketch, or use one level a bin as the paper does.
    enum: [pooled, paper]
    default: pooled
  seed:
    description: Of the hashes.
    type: integer
    minimum: 0
    default: 0
  counters:
    description: >-
      In each level of the sketch. Four times as many halve the error. Left out, it is 1048576, and 262144
      for k = 31 to 121 of the default sweep.
    type: integer
    minimum: 16
    maximum: 268435456
  instances:
    description: Independent copies of the sketch.
    type: integer
    minimum: 1
    maximum: 99
    default: 1
  min_coverage:
    description: A sample under this depth, of all haplotypes together, fails.
    type: [number, string]
  max_contamination:
    description: A sample with a larger share of reads from a second organism or strain fails.
    type: [number, string]
    default: 0.05
  expected_size:
    description: Such as 4.6m, which allows 20% either way, or 4-5.5m. A sample of another size fails.
    type: [number, string, array]
  expected_genome:
    description: A FASTA file of the species. A sample under 95% identity to it fails.
    type: string
  pathvars:
    description: Snakemake's own key. It moves `results` and `logs`.
    type: object
