# Everything that Kmerlight needs, but not Kmerlight itself. In a checkout:
#   conda env create --file workflow/envs/kmerlight.yaml
#   conda activate kmerlight
#   pip install .
name: kmerlight
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python >=3.11,<3.15
  - pip
  - backports.zstd >=1.0
  - jinja2 >=3.1
  - matplotlib-base >=3.9
  - mmh3 >=5.0
  - numba >=0.61
  - numpy >=2.0
  - pygments >=2.15
  - pysam >=0.22
  - python-isal >=1.7,<2
  - scipy >=1.15
  - snakemake-minimal >=9.17.1
  - tqdm >=4.66
