"""Sizes that reading keeps to."""

BLOCK_SIZE = 2 << 20
"""Bytes a worker takes at a time: few enough to stay in cache, enough to make Python's share small."""

MAX_HEADER_LINE = 64 << 20
"""Of a FASTA or FASTQ record. Nanopore headers that carry modification tags run to a few megabytes."""

MAX_ALIGNMENT_RECORD = 512 << 20
"""Of one SAM or BAM record, which is held whole: room for a human chromosome with qualities."""

MAX_LAYERS = 4
"""Of compression, one inside another."""

MAX_LIST_SIZE = 16 << 20
"""Of a text file that lists read files."""
