"""One input file while it is read: its stream, its parser, and the order of its blocks."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from kmerlight.errors import KmerlightError
from kmerlight.reads.alignments.bam import BamParser
from kmerlight.reads.alignments.sam import SamParser
from kmerlight.reads.batch import Batch
from kmerlight.reads.fastx.parser import FastxParser
from kmerlight.reads.faults import COPY_AGAIN, Fault, Stopped, StreamFault
from kmerlight.reads.formats import Format, detect_format, is_from_illumina_converter
from kmerlight.reads.inputs import display_name
from kmerlight.reads.parser import Parser, Turn, Workspace
from kmerlight.reads.streams.compression import BgzfStream, unwrap
from kmerlight.reads.streams.files import PATIENCE, Fill, Stream, open_stream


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

    _stream: Stream
    _parser: Parser

    def __init__(
        self, path: str, settings: ReadSettings, progress: Callable[[int], None], stop: threading.Event
    ) -> None:
        self.name = display_name(path)
        self.exhausted = False
        self.warnings: list[str] = []
        self._path = path
        self._settings = settings
        self._progress = progress
        self._stop = stop
        self._cleanup = contextlib.ExitStack()
        self._may_lack_end_block = False
        self._claimed = 0
        self._turns_taken = 0
        self._turn_passed = threading.Condition()

    def claim(self, space: Workspace) -> Iterator[Batch]:
        """Take the next block, as one worker at a time may. Iterating the result does the rest."""
        if not self._claimed:
            self._open()
        turn = self._turn(self._claimed)
        self._claimed += 1
        try:
            fill = None if self._parser.done else self._stream.claim(space.block)
        except StreamFault as fault:
            self.exhausted = True
            return self._refuse(fault, turn)
        self.exhausted = fill is None
        return self._finish(turn) if fill is None else self._parse(fill, space, turn)

    def close(self) -> None:
        self._cleanup.close()

    def _open(self) -> None:
        settings = self._settings
        try:
            self._stream = unwrap(open_stream(self._path, self._progress, self._stop, self._cleanup))
            kind = detect_format(self._stream)
            if kind is Format.CRAM:
                from kmerlight.reads.alignments.cram import CramStream

                reference, threads = settings.cram_reference, settings.threads
                self._stream = unwrap(CramStream(self._stream, reference, threads, self._stop, self._cleanup))
            self._may_lack_end_block = kind is Format.FASTQ and is_from_illumina_converter(self._stream)
        except StreamFault as fault:
            raise KmerlightError(f"{self.name}: at or after record 1: {fault}") from None
        except Fault as fault:
            raise KmerlightError(f"{self.name}: {fault}") from None
        if kind is Format.SAM:
            self._parser = SamParser(settings.overlap, settings.max_reads)
        elif kind in (Format.BAM, Format.CRAM):
            self._parser = BamParser(settings.overlap, settings.max_reads, settings.compiled)
        else:
            fastq = kind is Format.FASTQ
            self._parser = FastxParser(fastq, settings.overlap, settings.max_reads, settings.compiled)

    @contextlib.contextmanager
    def _turn(self, index: int) -> Iterator[None]:
        """Faults are raised inside a turn, so the one reported is always the file's first."""
        with self._turn_passed:
            while self._turns_taken != index:
                if self._stop.is_set():
                    raise Stopped
                self._turn_passed.wait(PATIENCE)
        try:
            yield
        except Fault as fault:
            place = "at or after record" if isinstance(fault, StreamFault) else "record"
            raise KmerlightError(f"{self.name}: {place} {self._parser.record}: {fault}") from None
        with self._turn_passed:
            self._turns_taken += 1
            self._turn_passed.notify_all()

    def _parse(self, fill: Fill, space: Workspace, turn: Turn) -> Iterator[Batch]:
        try:
            size = fill()
        except StreamFault as fault:
            yield from self._refuse(fault, turn)
        else:
            yield from self._parser.parse(space, size, turn)

    def _refuse(self, fault: StreamFault, turn: Turn) -> Iterator[Batch]:
        with turn:
            if not self._parser.done:
                raise fault
        yield from ()

    def _finish(self, turn: Turn) -> Iterator[Batch]:
        with turn:
            batches = iter(()) if self._parser.done else self._finish_whole_file()
            self.close()
        yield from batches

    def _finish_whole_file(self) -> Iterator[Batch]:
        batches = self._parser.finish()
        if isinstance(self._stream, BgzfStream) and self._stream.lacks_end_block:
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
