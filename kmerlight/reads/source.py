"""One input file while it is read: its stream, its parser, and the order of its blocks."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from kmerlight.errors import KmerlightError
from kmerlight.reads.alignments.sam import SamParser
from kmerlight.reads.batch import AS_REFERENCE, Batch
from kmerlight.reads.fastx.parser import FastxParser
from kmerlight.reads.faults import COPY_AGAIN, Fault, Stopped, StreamFault
from kmerlight.reads.formats import Format, detect_format, is_from_illumina_converter
from kmerlight.reads.inputs import display_name
from kmerlight.reads.parser import InFileOrder, Parser, Workspace
from kmerlight.reads.streams.compression import BgzfStream, unwrap
from kmerlight.reads.streams.files import PATIENCE, Fill, Stream, open_stream
from kmerlight.reads.streams.gfa import GfaStream

MOST_AS_REFERENCE = 0.5
"""The share of a file's bases that may be `=`. Past it the file stands for nothing, and is refused."""


@dataclass(frozen=True)
class ReadSettings:
    overlap: int
    threads: int
    compiled: bool
    cram_reference: str | None
    max_reads: int | None
    block_size: int


class Source:
    """Workers claim its blocks one at a time, and work on them side by side."""

    _content: Stream  # the file, beneath its compression
    _stream: Stream  # what the parser reads
    _parser: Parser

    def __init__(
        self,
        file: int,
        path: str,
        settings: ReadSettings,
        progress: Callable[[int], None],
        stop: threading.Event,
    ) -> None:
        self.file = file
        self.name = display_name(path)
        self.exhausted = False
        self.warnings: list[str] = []
        self._path = path
        self._settings = settings
        self._progress = progress
        self._stop = stop
        self._cleanup = contextlib.ExitStack()
        self._may_lack_end_block = False
        self._as_reference = 0  # bases written as `=`
        self._counting = threading.Lock()
        self._claimed = 0
        self._blocks_done = 0
        self._block_done = threading.Condition()

    def claim(self, space: Workspace) -> Iterator[Batch]:
        """Take the next block, as one worker at a time may. Iterating the result does the rest."""
        if not self._claimed:
            self._open()
        in_order = self._in_order(self._claimed)
        self._claimed += 1
        try:
            fill = None if self._parser.done else self._stream.claim(space.block)
        except StreamFault as fault:
            self.exhausted = True
            return self._refuse(fault, in_order)
        self.exhausted = fill is None
        return map(
            self._label, self._finish(in_order) if fill is None else self._parse(fill, space, in_order)
        )

    def check_content(self) -> None:
        """Once every block has been parsed: object to a file that gives less than it seems to."""
        bases = self._parser.position - self._parser.reads
        if self._parser.done or not self._as_reference:
            return
        message = (
            f"{self.name}: {self._as_reference:,} of its {bases:,} bases are written as `=`, for the same as "
            "the reference, so no k-mer that holds one can be counted. Give the reads as they were before "
            "`samtools calmd -e`"
        )
        if self._as_reference > MOST_AS_REFERENCE * bases:
            raise KmerlightError(message)
        self.warnings.append(message)

    def close(self) -> None:
        self._cleanup.close()

    def _open(self) -> None:
        settings = self._settings
        try:
            self._stream = unwrap(open_stream(self._path, self._progress, self._stop, self._cleanup))
            self._content = self._stream
            kind = detect_format(self._stream)
            if kind is Format.CRAM or (kind is Format.BAM and not settings.compiled):
                from kmerlight.reads.alignments.decoder import DecodedStream

                options = settings.cram_reference, settings.threads, self._stop, self._cleanup
                self._stream, kind = DecodedStream(self._content, kind, *options), Format.FASTA
            if kind is Format.GFA:
                self._stream, kind = GfaStream(self._content), Format.FASTA
                detect_format(self._stream)
            self._may_lack_end_block = kind is Format.FASTQ and is_from_illumina_converter(self._stream)
        except StreamFault as fault:
            raise KmerlightError(f"{self.name}: at or after record 1: {fault}") from None
        except Fault as fault:
            raise KmerlightError(f"{self.name}: {fault}") from None
        if kind is Format.SAM:
            self._parser = SamParser(settings.overlap, settings.max_reads)
        elif kind is Format.BAM:
            from kmerlight.reads.alignments.bam import BamParser

            self._parser = BamParser(settings.overlap, settings.max_reads)
        else:
            fastq = kind is Format.FASTQ
            self._parser = FastxParser(fastq, settings.overlap, settings.max_reads, settings.compiled)

    def _label(self, batch: Batch) -> Batch:
        if batch.codes.max() == AS_REFERENCE:
            with self._counting:
                self._as_reference += int(np.count_nonzero(batch.codes[batch.overlap :] == AS_REFERENCE))
        return replace(batch, file=self.file)

    @contextlib.contextmanager
    def _in_order(self, index: int) -> Iterator[None]:
        """Enter when it is this block's turn. Faults are raised inside, so the file's first is reported."""
        with self._block_done:
            while self._blocks_done != index:
                if self._stop.is_set():
                    raise Stopped
                self._block_done.wait(PATIENCE)
        try:
            yield
        except Fault as fault:
            place = "at or after record" if isinstance(fault, StreamFault) else "record"
            raise KmerlightError(f"{self.name}: {place} {self._parser.record}: {fault}") from None
        with self._block_done:
            self._blocks_done += 1
            self._block_done.notify_all()

    def _parse(self, fill: Fill, space: Workspace, in_order: InFileOrder) -> Iterator[Batch]:
        try:
            size = fill()
        except StreamFault as fault:
            yield from self._refuse(fault, in_order)
        else:
            yield from self._parser.parse(space, size, in_order)

    def _refuse(self, fault: StreamFault, in_order: InFileOrder) -> Iterator[Batch]:
        with in_order:
            if not self._parser.done:
                raise fault
        yield from ()

    def _finish(self, in_order: InFileOrder) -> Iterator[Batch]:
        with in_order:
            batches = iter(()) if self._parser.done else self._finish_whole_file()
            self.close()
        yield from batches

    def _finish_whole_file(self) -> Iterator[Batch]:
        batches = self._parser.finish()
        if isinstance(self._content, BgzfStream) and self._content.lacks_end_block:
            if not self._may_lack_end_block:
                raise StreamFault(
                    f"the file is truncated: its BGZF end-of-file block is missing. {COPY_AGAIN}"
                )
            self.warnings.append(
                f"{self.name} has no BGZF end-of-file block. Illumina's bcl2fastq writes none; "
                "a file from anything else is truncated"
            )
        if not self._parser.reads:
            self.warnings.append(f"{self.name} is empty: it holds no reads")
        return batches
