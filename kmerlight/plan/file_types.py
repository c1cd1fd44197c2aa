"""What a file's name says of its content: its format, and whether it holds a sample's reads at all."""

import re

COMPRESSED = r"(?:\.(?:b?gz|bz2|xz|zst))?"
FASTQ, ALIGNMENTS, FASTA = (
    re.compile(rf"\.(?:{endings}){COMPRESSED}$", re.IGNORECASE)
    for endings in ("fq|fastq", "bam|cram|sam", "fa|fas|fna|fsa|fasta")
)
# Reads that must be converted first, by the ending of their files.
UNREADABLE = {
    ".ora": "Kmerlight cannot read Illumina's ORA format. Unpack it with `orad` first",
    ".sra": "Kmerlight cannot read SRA archives. Convert them with `fasterq-dump` first",
}

_NO_SAMPLE = {
    "reads of no sample": (
        r"^(?:undetermined|unclassified|unassigned)(?![a-z])"
        r"|\.unassigned$|_unclassified$|_pass_unclassified_|_undecoded(?:_[12])?$"
    ),
    "reads that failed the sequencer's filter": (
        r"^(?:(?:fastq|bam)_)?fail(?:_reads)?$|\.(?:fail_reads|scraps)\b|_fail_(?:.+_)?[0-9a-f]{8}_\d+$"
    ),
}


def why_no_sample(name: str) -> str | None:
    """Return why a folder, or a file whose name without its ending is `name`, holds no sample's reads."""
    return next((why for why, pattern in _NO_SAMPLE.items() if re.search(pattern, name, re.IGNORECASE)), None)
