"""What a row of samples says, under whichever names its columns go by."""

import contextlib
import difflib
import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.pipeline.settings import PLOIDIES

_PLOIDY_WORDS = {"haploid": "1", "diploid": "2"}
# Titles are compared in lower case, without spaces and punctuation.
_SAMPLE_TITLES = ("sample", "samplename", "sampleid", "samples", "name", "id")  # the first present counts
_READS_TITLE = re.compile(r"(?:reads?|fq|fastq)(?:r?\d)?(?:file|path)?|r[12]")
_ALIGNMENTS_TITLE = re.compile(r"(?:u?bam|cram|sam)(?:file|path)?")
_LAST_RESORT_TITLES = ("file", "path", "fasta")  # beside other read files, these mean something else
_ASSEMBLY_TITLE = re.compile(r"assembly(?:(?:hap)?\d)?(?:file|path|fasta)?")
_USUAL_TITLES = (
    *("sample", "reads", "fq1", "fq2", "fastq_1", "fastq_2", "bam"),
    *("ploidy", "cram_reference", "assembly"),
)
_READ_FILE = re.compile(r"\.(?:fq|fastq|bam|cram|sam)(?:\.(?:b?gz|bz2|xz|zst))?(?![\w.])", re.IGNORECASE)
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


def parse_ploidy(text: str, place: str) -> str:
    """The ploidy as the command line takes it."""
    ploidy = _PLOIDY_WORDS.get(text.lower(), text.lower())
    with contextlib.suppress(ValueError):  # as spreadsheets format numbers: 2.0, 2,0 or 2E+00
        ploidy = f"{float(ploidy.replace(',', '.')):g}"
    if ploidy not in PLOIDIES:
        raise KmerlightError(
            f"{place}: the ploidy is {text!r}. Write auto, or a number from 1 to {PLOIDIES[-1]}."
        )
    return ploidy


def closest(word: str, known: Iterable[str], cutoff: float = 0.75) -> str | None:
    """The known word that `word` is most likely a misspelling of."""
    return next(iter(difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=cutoff)), None)


class Columns:
    """Which of a header's columns hold what."""

    def __init__(self, titles: Sequence[str]) -> None:
        self.titles = list(titles)
        self._keys = [re.sub(r"[\W_]", "", title.lower()) for title in titles]
        self._sample = self._first_of(_SAMPLE_TITLES)
        self._ploidy = self._first_of(["ploidy"])
        self._reference = self._first_of(["cramreference"])
        self._alignments = [i for i, key in enumerate(self._keys) if _ALIGNMENTS_TITLE.fullmatch(key)]
        self._reads = [i for i, key in enumerate(self._keys) if _READS_TITLE.fullmatch(key)]
        if not self._reads and not self._alignments:
            self._reads = self._first_of(_LAST_RESORT_TITLES)
        self._assemblies = [i for i, key in enumerate(self._keys) if _ASSEMBLY_TITLE.fullmatch(key)]
        self._used = {*self._sample, *self._ploidy, *self._reference, *self._alignments, *self._reads}
        self._used.update(self._assemblies)

    def _first_of(self, keys: Sequence[str]) -> list[int]:
        found = next((key for key in keys if key in self._keys), None)
        return [i for i, key in enumerate(self._keys) if key == found]

    @property
    def missing(self) -> list[str]:
        """Those of `sample` and `reads` that no column stands for."""
        present = {"sample": self._sample, "reads": self._reads or self._alignments}
        return [title for title, columns in present.items() if not columns]

    def advice(self) -> str:
        """What to do about the missing columns."""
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
        for i, title in enumerate(self.titles):
            if i not in self._used and any(_READ_FILE.search(cells[i]) for cells in rows):
                notes.setdefault(title, "it names read files. To count them, call it `reads`.")
        for title, note in notes.items():
            warnings.warn(
                f"{place}: the column {title!r} is not used: {note}", KmerlightWarning, stacklevel=2
            )

    def row(self, cells: Sequence[str], place: str) -> Row:
        """What `cells`, one for each title, say."""

        def given(columns: list[int]) -> list[str]:
            return [cells[i] for i in columns if cells[i].lower() not in _NOTHING]

        def single(values: list[str], what: str) -> str | None:
            if len(set(values)) > 1:
                raise KmerlightError(f"{place}: two columns give the {what}, and they differ. Keep one.")
            return values[0] if values else None

        sample = single([cells[i] for i in self._sample], "sample")
        reads, alignments = given(self._reads), given(self._alignments)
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
            tuple(given(self._assemblies)),
        )
