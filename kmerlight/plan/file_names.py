"""What a read file's name says, as sequencers and providers write it."""

import re
from dataclasses import dataclass

PACKED = r"(?:\.(?:b?gz|bz2|xz|zst))?"
FASTQ, ALIGNMENTS, FASTA = (
    re.compile(rf"\.(?:{endings}){PACKED}$", re.IGNORECASE)
    for endings in ("fq|fastq", "bam|cram|sam", "fa|fas|fna|fsa|fasta")
)

# bcl2fastq and BCL Convert. The name is the one in the run's sample sheet.
_ILLUMINA = re.compile(r"(?P<name>.+)_S\d+(?:_L\d{3})?_(?P<read>[RI][1-4])(?:_\d{3})?(?P<rest>[._-].*)?")
# The last such word is the mate: in WT_R1_2, R1 is a replicate.
_MATE = re.compile(
    r"(?P<name>.*)(?:^|[._-])(?P<read>(?:R|I|read|index)?[1-4]|[12][PU]|forward|reverse|fwd|rev)"
    r"(?:_\d{3})?(?P<rest>(?:[._][a-z]+)*)",
    re.IGNORECASE,
)
_FLOW_CELL = r"[A-Z0-9]{7}X[XY0-9]|[A-Z0-9]{6}LT\d|[VEF]P?\d{9}"  # Illumina's, and MGI's
# What differs among the files of one sample, or says nothing about it.
_NOISE = re.compile(
    rf"(?:_[A-Z]{{3,5}}\d{{6,}}[\w-]*?)?_(?:{_FLOW_CELL})(?=_L\d)"  # a provider's library, and its flow cell
    r"|_(?:[ACGT]{6,12}(?:-[ACGT]{6,12})?|NoIndex)(?=_L\d{3})"  # the index, as older software wrote it
    r"|(?:^|[._-])(?:L\d{1,3}|[Ll]ane_?\d+)(?=[._-]|$)"
    r"|\.(?:hifi_reads|ccs|subreads)\b|_R[12](?=_val$)"
)
_NAMELESS = re.compile(
    r"(?:raw_?)?(?:reads?|data|seqs?|sequences|sample|all|calls)?"
    r"|\w+_(?:pass|fail|skip)_(?:.+_)?[0-9a-f]{8}(?:_\d+)?|fastq_runid_\w+",  # nanopore's pieces
    re.IGNORECASE,
)
_SERIAL = re.compile(rf"[SED]RR\d+|m\d+[a-zA-Z]?_\d{{6}}_\d{{6}}.*|(?:{_FLOW_CELL}).*")
_UNASSIGNED = re.compile(r"^(?:undetermined|unclassified|unassigned)(?![a-z])|\.unassigned$", re.IGNORECASE)
_FAILED = re.compile(r"^(?:(?:fastq|bam)_)?fail(?:_reads)?$|\.(?:fail_reads|scraps)\b")


@dataclass(frozen=True)
class FileName:
    """A name without its ending."""

    whole: str  # without lanes and the like, but with its mate
    sample: str  # and without the mate
    read: str  # such as "r1", "2" or "i1", or nothing
    from_illumina: bool = False

    @classmethod
    def of(cls, stem: str) -> "FileName":
        illumina = _ILLUMINA.fullmatch(stem)
        if illumina:
            name = illumina["name"] + re.sub(r"_val_[12]$", "_val", illumina["rest"] or "")
            return cls(name, name, illumina["read"].lower(), from_illumina=True)
        mate = _MATE.fullmatch(stem)
        sample = mate["name"] + mate["rest"] if mate else stem
        whole, sample = (_NOISE.sub("", each).strip("._-") for each in (stem, sample))
        return cls(whole, sample, mate["read"].lower() if mate else "")

    @property
    def is_index(self) -> bool:
        return self.read.startswith("i")


def are_mates(reads: set[str]) -> bool:
    """Whether these endings of one name are a pair's, and not those of strain_1, strain_2 and strain_3."""
    numbered = {read.lstrip("r") for read in reads if re.fullmatch(r"r?\d", read)}
    return numbered == {"1", "2"} or not numbered or reads - {""} in ({"r1"}, {"r2"})


def is_nameless(sample: str) -> bool:
    return bool(_NAMELESS.fullmatch(sample))


def is_serial(sample: str) -> bool:
    """An archive's number for a run, or a sequencer's: a name only where there is no better."""
    return bool(_SERIAL.fullmatch(sample))


def why_no_sample(name: str) -> str | None:
    """Of a file's stem, or of a folder."""
    if _UNASSIGNED.search(name):
        return "reads of no sample"
    return "reads that failed the sequencer's filter" if _FAILED.search(name) else None
