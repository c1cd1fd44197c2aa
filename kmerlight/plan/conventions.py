"""The ways in which sequencers and tools name the mates, lanes and chunks of one sample.

Files are joined only where one convention says that they differ in nothing else. Two rows of a sheet are
easily joined by hand, but a pooled sample goes unseen.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

FLOW_CELL = r"[A-Z0-9]{7}X[XY0-9]|[A-Z0-9]{6}LT\d|(?:[VEF]P?|CL|FT|DP)\d{8,10}"  # Illumina's, and MGI's
BARCODE_FOLDER = re.compile(r"barcode\d+", re.IGNORECASE)
MOST_LANES = 8

# A bare L1 or L01 may be a well or a sample's name, so it counts as a lane only after a flow cell's number.
_LANE = r"(?:(?:(?<=.)[._-]L(?=\d{3})|(?:^|[._-])lane_?)(?P<lane>\d+))?"
_START = rf"(?P<name>.*?){_LANE}(?:^|[._-])"
_CHUNK = r"(?P<chunk>_\d{3})?"
_TRIM_GALORE = r"(?:(?P<suffix>_val)_(?P<mate_again>[12]))"
_TRIMMED = r"(?P<tail>(?:[._](?:clean(?:ed)?|trim(?:med)?|filt(?:ered)?|(?:un)?paired|raw|sequence))*)"
_VARYING = "mate", "mate_again", "lane", "flow_cell", "chunk"
_IN_NAME = "name", "suffix", "tail"
_INDEX_READS = {"i1", "i2", "index1", "index2"}


@dataclass(frozen=True)
class Convention:
    """A pattern for a file's name without its ending. A sample's files differ only in `_VARYING`."""

    pattern: str
    mates: str = ""  # all that the group `mate` may be; with any other, the files are numbered samples
    needs: str = ""  # the mates that must all be there
    folder: re.Pattern[str] | None = None  # the only kind of folder in which it holds
    named_by_user: bool = False  # the name is from the run's sample sheet, so no folder's name is better


# The first that fits a file counts.
CONVENTIONS = {
    "bcl2fastq and BCL Convert: oak_S1_L001_R1_001": Convention(
        rf"(?P<name>.+)_S\d+(?:_L(?P<lane>\d{{3}}))?_(?P<mate>[RI]\d){_CHUNK}"
        rf"(?:{_TRIM_GALORE}|(?P<tail>[._-][a-z].*))?",
        mates="r1 r2 r3 r4 i1 i2",
        named_by_user=True,
    ),
    "CASAVA: oak_ACGTAC_L001_R1_001": Convention(
        rf"(?P<name>.+)_(?:[ACGT]{{6,12}}(?:-[ACGT]{{6,12}})?|NoIndex)_L(?P<lane>\d{{3}})_(?P<mate>[RI]\d){_CHUNK}",
        mates="r1 r2 r3 i1 i2",
    ),
    "MGI, with the barcode after the lane: V350012345_L01_5_1": Convention(
        rf"(?P<name>{FLOW_CELL})_L(?P<lane>0\d)(?P<tail>_.+?)(?:_(?P<mate>\d+))?", mates="1 2"
    ),
    "Novogene and others: oak_FDSW220012345-1r_HJKLMDSX3_L1_1": Convention(
        rf"(?P<name>.+?)(?:_[A-Z]{{3,5}}\d{{6,}}[\w-]*?)?_(?P<flow_cell>{FLOW_CELL})_L(?P<lane>\d+)"
        rf"_R?(?P<mate>\d+){_TRIMMED}",
        mates="1 2",
    ),
    "MinKNOW: FAX12345_pass_barcode01_1a2b3c4d_5e6f7a8b_0": Convention(
        r"\w+?_(?:pass|skip)(?:_(?P<name>.+?))??(?:_[0-9a-f]{8}){1,2}(?P<chunk>_\d+)?"
    ),
    "Guppy: fastq_runid_1a2b3c4d_0_0": Convention(r"fastq_runid_[0-9a-z]+(?P<chunk>(?:_\d+)*)"),
    "other files in a nanopore barcode's folder": Convention(r"(?P<chunk>.*)", folder=BARCODE_FOLDER),
    "PacBio: fly.hifi_reads.bc2001": Convention(r"(?P<name>.+)\.(?:hifi_reads|ccs|subreads)(?P<tail>\..*)?"),
    "the sequence archives: SRR123_1": Convention(
        rf"(?P<name>[SED]RR\d+)(?:_(?P<mate>\d))?{_TRIMMED}", mates="1 2 3 4"
    ),
    "named mates: oak_L001_R1_001": Convention(
        rf"{_START}(?P<mate>(?:R|I|read|index)\d+|forward|reverse|fwd|rev){_CHUNK}"
        rf"(?:{_TRIM_GALORE}|(?P<tail>(?:[._][a-z]+)*))",
        mates="r1 r2 read1 read2 forward reverse fwd rev i1 i2 index1 index2",
    ),
    "Trimmomatic: oak_1P": Convention(rf"{_START}(?P<mate>\d+[A-Z])", mates="1p 2p 1u 2u", needs="1p 2p"),
    "numbered mates: oak_1": Convention(
        rf"{_START}(?P<mate>\d+)(?:{_TRIM_GALORE}|{_TRIMMED})", mates="1 2", needs="1 2"
    ),
    "single reads: oak_L001": Convention(rf"(?P<name>.*?){_LANE}(?P<chunk>\.part_\d+)?"),
    "any other file": Convention(r"(?P<name>.*)"),
}


@dataclass(frozen=True)
class NamedFile:
    """A file, and the parts of its name by some convention."""

    path: Path
    parts: re.Match[str]

    def part(self, group: str) -> str:
        return self.parts.groupdict().get(group) or ""

    @property
    def mate(self) -> str:
        return self.part("mate").lower()

    @property
    def name(self) -> str:
        """What its name says of the sample, which may be nothing."""
        return "".join(map(self.part, _IN_NAME))

    @property
    def is_index(self) -> bool:
        return self.mate in _INDEX_READS

    @property
    def fixed_parts(self) -> tuple[str, ...]:
        """The stretches of the name that all files of a sample share."""
        spans = sorted(self.parts.span(group) for group in _VARYING if self.part(group))
        edges = [0, *(edge for span in spans for edge in span), len(self.parts.string)]
        stretches = (self.parts.string[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
        return tuple(filter(None, stretches))

    @property
    def folder(self) -> Path:
        """Its folder, or the one above where that stands for a lane, as `lane1` or BaseSpace's do."""
        parent, lane = self.path.parent, self.part("lane")
        own_lane = rf"|(?:.+_)?L{lane}(?:[_-]ds\.\w+)?" if lane else ""
        return parent.parent if re.fullmatch(rf"(?i:lane)[._-]?\d+{own_lane}", parent.name) else parent


@dataclass(frozen=True)
class FileSet:
    """The files of one sample."""

    convention: Convention
    files: list[NamedFile]

    @property
    def name(self) -> str:
        return self.files[0].name

    @property
    def folder(self) -> Path:
        return self.files[0].folder


def file_sets(stems: dict[Path, str]) -> list[FileSet]:
    """Group files into samples. `stems` has each file's name without its ending."""
    waiting, sets = dict(stems), []
    for convention in CONVENTIONS.values():
        # Where the numbers run too high for lanes, as in line_L030, they are part of the name.
        for pattern in dict.fromkeys([convention.pattern, convention.pattern.replace(_LANE, "")]):
            for files in _grouped(pattern, convention.folder, waiting):
                if _fits(convention, files):
                    sets.append(FileSet(convention, files))
                    for file in files:
                        del waiting[file.path]
    return sets


def _grouped(
    pattern: str, folder: re.Pattern[str] | None, stems: dict[Path, str]
) -> Iterable[list[NamedFile]]:
    groups: dict[object, list[NamedFile]] = defaultdict(list)
    for path, stem in stems.items():
        parts = re.fullmatch(pattern, stem, re.IGNORECASE | re.DOTALL)
        if parts and (not folder or folder.fullmatch(path.parent.name)):
            file = NamedFile(path, parts)
            # An archive's file of unpaired reads lacks the underscore that stands before a mate's number.
            fixed = (*file.fixed_parts[:-1], *(last.rstrip("_") for last in file.fixed_parts[-1:]))
            groups[file.folder, file.name, fixed].append(file)
    return groups.values()


def _fits(convention: Convention, files: Sequence[NamedFile]) -> bool:
    """Return whether these are mates and lanes, and not sample_1 to sample_6, or the wells I1 and I2."""
    mates = {file.mate for file in files} - {""}
    return (
        set(convention.needs.split()) <= mates <= set(convention.mates.split())
        and not (mates and mates <= _INDEX_READS and not convention.named_by_user)
        and all(int(file.part("lane") or 0) <= MOST_LANES for file in files)
    )
