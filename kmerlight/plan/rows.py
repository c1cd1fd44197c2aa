"""What a row of samples says, under whichever names its columns go by."""

import contextlib
import difflib
import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.pipeline.settings import PLOIDIES
from kmerlight.plan.file_types import COMPRESSED
from kmerlight.qc.limits import PARSERS

_PLOIDY_WORDS = {"haploid": "1", "diploid": "2"}
# Titles are compared in lower case, without spaces and punctuation.
_SAMPLE_TITLES = (
    "sample",
    "samplename",
    "sampleid",
    "samples",
    "rgsm",
    "name",
    "id",
)  # the first present counts
_READS = r"(?:reads?|fq|fastq)(?:r?\d|[fr])?(?:file|path)?"
# Kinds of reads differ in length and errors, and so are never counted together: the first that a sample has
# stands for it.
_READS_TITLES = (
    rf"{_READS}|r[12]",
    rf"(?:short|illumina){_READS}",
    rf"hifi(?:{_READS})?",
    rf"(?:long|pacbio|ont|nanopore){_READS}",
)
_SHORT, _HIFI, _LONG = 0, 2, 3  # places among those
# Bactopia's columns. Other sheets use these titles for other things, so only a cell that names reads counts.
_TERSE_TITLES = {"se": _SHORT, "ont": _LONG}
_ALIGNMENTS_TITLE = r"(?:u?bam|cram|sam)(?:file|path)?"
_LAST_RESORT_TITLES = ("file", "path", "fasta")  # beside other read files, these mean something else
# Likewise a row's first kind is its assembly, since the others are the same sequence at another stage.
_ASSEMBLY_TITLES = tuple(
    rf"(?:{title})(?:file|path|fasta)?"
    for title in (
        r"assembly(?:(?:hap)?\d)?",
        r"hap(?:lotype)?\d(?:assembly|asm)?",
        r"(?:primary|alternate|alt)(?:assembly|asm|contigs)",
        "scaffolds",
        "contigs",
    )
)
_USUAL_TITLES = (
    *("sample", "reads", "fq1", "fq2", "fastq_1", "fastq_2", "bam"),
    *("ploidy", "cram_reference", "assembly", *PARSERS),
)
_READ_FILE = re.compile(rf"\.(?:fq|fastq|bam|cram|sam){COMPRESSED}(?![\w.])", re.IGNORECASE)
ASSEMBLY_FILE = re.compile(rf"\.(?:fa|fas|fna|fsa|fasta|gfa){COMPRESSED}$", re.IGNORECASE)
_NOTHING = {"", "-", ".", "na", "n/a", "#n/a", "nan", "none", "null"}


@dataclass(frozen=True)
class Row:
    """One row of the sheet, or one entry of the config, with its paths as typed."""

    place: str  # how messages name it
    sample: str
    reads: tuple[str, ...]
    ploidy: str | None = None  # "auto", or a number
    cram_reference: str | None = None
    assemblies: tuple[str, ...] = ()
    kind: int = 0  # of its reads: a sample counts only its rows of the lowest
    limits: tuple[tuple[str, str], ...] = ()  # by their names, as typed
    others: tuple[tuple[str, str], ...] = ()  # the lab's own columns, by their titles


def parse_ploidy(text: str, place: str) -> str:
    """Return the ploidy as the command line takes it."""
    ploidy = _PLOIDY_WORDS.get(text.lower(), text.lower())
    with contextlib.suppress(ValueError):  # as spreadsheets format numbers: 2.0, 2,0 or 2E+00
        ploidy = f"{float(ploidy.replace(',', '.')):g}"
    if ploidy not in PLOIDIES:
        raise KmerlightError(
            f"{place}: the ploidy is {text!r}. Write auto, or a number from 1 to {PLOIDIES[-1]}."
        )
    return ploidy


def closest(word: str, known: Iterable[str], cutoff: float = 0.75) -> str | None:
    """Return the known word that `word` is most likely a misspelling of."""
    return next(iter(difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=cutoff)), None)


class Columns:
    """Which of a header's columns hold what."""

    def __init__(self, titles: Sequence[str]) -> None:
        self.titles = list(titles)
        self._keys = [re.sub(r"[\W_]", "", title.lower()) for title in titles]
        self._sample = self._first_of(_SAMPLE_TITLES)
        self._ploidy = self._first_of(["ploidy"])
        self._reference = self._first_of(["cramreference"])
        self._alignments = self._matching(_ALIGNMENTS_TITLE)
        self._reads = list(map(self._matching, _READS_TITLES))
        self._assemblies = list(map(self._matching, _ASSEMBLY_TITLES))
        if not self._reads[0] and not self._alignments:
            if any(self._reads):  # the sheets of assembly pipelines, where it is no reference
                self._assemblies.append(self._first_of(["fasta"]))
            else:
                self._reads[0] = self._first_of(_LAST_RESORT_TITLES)
        for title, kind in _TERSE_TITLES.items():
            self._reads[kind] += self._matching(title)
        self._platform = self._first_of(["longreadsplatform"])
        self._used = {*self._sample, *self._ploidy, *self._reference, *self._alignments}
        self._limits = {i: name for name in PARSERS for i in self._first_of([name.replace("_", "")])}
        self._used.update(*self._reads, *self._assemblies, self._limits)

    def _matching(self, title: str) -> list[int]:
        return [i for i, key in enumerate(self._keys) if re.fullmatch(title, key)]

    def _first_of(self, keys: Sequence[str]) -> list[int]:
        found = next((key for key in keys if key in self._keys), None)
        return [i for i, key in enumerate(self._keys) if key == found]

    @property
    def missing(self) -> list[str]:
        """Those of `sample` and `reads` that no column stands for."""
        present = {"sample": self._sample, "reads": any(self._reads) or self._alignments}
        return [title for title, columns in present.items() if not columns]

    def advice(self) -> str:
        """Return what to do about the missing columns."""
        for title, meant in self._misspelt():
            if len(Columns([*self.titles, meant]).missing) < len(self.missing):
                return f"Did you mean {meant!r} for {title!r}?"
        return "Name the columns `sample` and `reads` (or fq1 and fq2, fastq_1 and fastq_2, or bam)."

    def _misspelt(self) -> list[tuple[str, str]]:
        unused = [title for i, title in enumerate(self.titles) if i not in self._used]
        pairs = [(title, closest(title, _USUAL_TITLES)) for title in unused]
        return [(title, meant) for title, meant in pairs if meant and meant not in self.titles]

    def warn_of_unused(self, rows: Sequence[Sequence[str]], place: str) -> None:
        """Say which extra columns look as if they were meant to be read."""
        notes = {
            title: f"did you mean {meant!r}?"
            for title, meant in self._misspelt()
            if not (meant == "sample" and self._sample)
        }
        for cells in rows:
            reads, assembly = self._counted(cells)[1], _first_given(self._assemblies, cells)[1]
            for i in _given(range(len(cells)), cells):
                if i in reads or i in assembly or i in (*self._sample, *self._reference, *self._alignments):
                    continue
                if self._keys[i] in _TERSE_TITLES and not _READ_FILE.search(cells[i]):
                    continue
                if any(i in kind for kind in self._reads):
                    note = "where a sample has several kinds of reads, the most accurate alone is counted."
                elif _READ_FILE.search(cells[i]):
                    note = "it names read files. To count them, call it `reads`."
                elif ASSEMBLY_FILE.search(cells[i]) and "ref" not in self._keys[i] and i not in self._limits:
                    note = "it names FASTA or GFA files. To grade them, make it the one called `assembly`."
                else:
                    continue
                notes.setdefault(self.titles[i], note)
        for title, note in notes.items():
            warnings.warn(
                f"{place}: the column {title!r} is not used: {note}", KmerlightWarning, stacklevel=2
            )

    def _counted(self, cells: Sequence[str]) -> tuple[int, list[int]]:
        """Return the kind of the reads that stand for the row, and their columns."""
        kinds = [
            [i for i in kind if self._keys[i] not in _TERSE_TITLES or _READ_FILE.search(cells[i])]
            for kind in (self._reads[:1] if _given(self._alignments, cells) else self._reads)
        ]
        kind, columns = _first_given(kinds, cells)
        # nf-core/mag has one column for all long reads, and names their platform in another.
        is_hifi = kind == _LONG and any("hifi" in cells[i].lower() for i in self._platform)
        return _HIFI if is_hifi else kind, columns

    def row(self, cells: Sequence[str], place: str) -> Row:
        """Return what `cells`, one for each title, say."""

        def given(columns: list[int]) -> list[str]:
            return [cells[i] for i in _given(columns, cells)]

        def single(values: list[str], what: str) -> str | None:
            if len(set(values)) > 1:
                raise KmerlightError(f"{place}: two columns give the {what}, and they differ. Keep one.")
            return values[0] if values else None

        sample = single([cells[i] for i in self._sample], "sample")
        kind, counted = self._counted(cells)
        reads, alignments = given(counted), given(self._alignments)
        if not sample:
            raise KmerlightError(f"{place}: the sample has no name. Write it on each of the sample's rows.")
        if not reads and not alignments:
            raise KmerlightError(
                f"{place}: sample {sample!r} has no read file. Add one, with the header's separator."
            )
        if reads and alignments:
            raise KmerlightError(
                f"{place}: {reads[0]} and {alignments[0]} may hold the same reads, which would double every "
                "count. Keep one, or give each a row of its own if they differ."
            )
        ploidy = single(given(self._ploidy), "ploidy")
        return Row(
            place,
            sample,
            tuple(reads or alignments),
            parse_ploidy(ploidy, place) if ploidy else None,
            single(given(self._reference), "CRAM reference"),
            tuple(given(_first_given(self._assemblies, cells)[1])),
            kind,
            tuple((self._limits[i], cells[i]) for i in _given(self._limits, cells)),
            tuple((title, cells[i]) for i, title in enumerate(self.titles) if title and i not in self._used),
        )


def _given(columns: Iterable[int], cells: Sequence[str]) -> list[int]:
    return [i for i in columns if cells[i].lower() not in _NOTHING]


def _first_given(kinds: Sequence[list[int]], cells: Sequence[str]) -> tuple[int, list[int]]:
    """Return the first kind of column that the row fills, and those columns."""
    filled = ((kind, _given(columns, cells)) for kind, columns in enumerate(kinds))
    return next((each for each in filled if each[1]), (0, []))
