"""The segments of an assembly graph, in GFA 1 or 2, as a stream of FASTA."""

import re

from kmerlight.reads.faults import StreamFault
from kmerlight.reads.streams.files import Stream

_CHUNK = 256 << 10
_LONGEST_START = 4096  # of a segment's line, before its sequence
_SEGMENT = re.compile(rb"S\t[^\t\r\n]*\t(?:\d+\t)?")
_LINE_END = re.compile(rb"[\r\n]")
_SEQUENCE = re.compile(rb"[^\t\r\n]*")


class GfaStream(Stream):
    """A line may be as long as a chromosome, so none is held whole."""

    def __init__(self, graph: Stream) -> None:
        super().__init__()
        self._graph = graph
        self._text = self._fasta = b""
        self._in_sequence = self._in_line = self._has_sequence = False

    def _read(self, view: memoryview) -> int:
        while not self._fasta:
            more = self._graph.read(_CHUNK)
            self._convert(self._text + more, last=not more)
            if not (more or self._has_sequence):
                raise StreamFault(
                    "this graph has no sequences. Give the GFA that has them, not the noseq one"
                )
            if not more:
                break
        size = min(len(view), len(self._fasta))
        view[:size], self._fasta = self._fasta[:size], self._fasta[size:]
        return size

    def _convert(self, text: bytes, last: bool) -> None:
        parts, at = [], 0
        while at < len(text):
            if self._in_sequence and (sequence := _SEQUENCE.match(text, at)):
                parts.append(sequence[0])
                at = sequence.end()
                self._in_sequence = at == len(text)
            elif self._in_line:
                end = _LINE_END.search(text, at)
                at, self._in_line = (end.end(), False) if end else (len(text), True)
            elif not last and len(text) - at < _LONGEST_START:
                break
            else:
                segment, self._in_line = _SEGMENT.match(text, at), True
                if segment and not text.startswith(b"*", segment.end()):  # a * stands for no sequence
                    parts.append(b"\n>\n")
                    at, self._in_sequence, self._has_sequence = segment.end(), True, True
        self._text, self._fasta = text[at:], b"".join(parts)
