"""CRAM, and BAM where numba is absent, as the stream of FASTA that a decoder process makes of it.

htslib runs in a process of its own because it takes its reference servers from the environment, explains its
failures only on standard error, and may crash on a corrupt file. It then also runs beside the workers.
"""

import contextlib
import itertools
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from kmerlight.reads.alignments.cram_containers import Containers
from kmerlight.reads.faults import COPY_AGAIN, Stopped, StreamFault
from kmerlight.reads.formats import Format
from kmerlight.reads.streams.files import Stream, ready, widen_pipe

_PROGRAM = Path(__file__).with_name("decoder_program.py")
_CHUNK = 256 << 10
_SET_REFERENCE = "Set --cram-reference (in a sample sheet, cram_reference) to the FASTA it was made with"


class DecodedStream(Stream):
    def __init__(
        self,
        content: Stream,
        kind: Format,
        reference: str | None,
        threads: int,
        stop: threading.Event,
        cleanup: contextlib.ExitStack,
    ) -> None:
        super().__init__()
        self._kind = kind.value
        self._containers = Containers(content) if kind is Format.CRAM else None
        self._stop = stop
        self._unsent = memoryview(b"")
        self._log = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        # The decoder removes it too, so it goes even if one of the two processes is killed.
        arguments = [cleanup.enter_context(tempfile.TemporaryDirectory(prefix="kmerlight-"))]
        if containers := self._containers:
            chunks, opening = containers.chunks(), []
            while containers.needs_reference is None and (chunk := next(chunks, b"")):
                opening.append(chunk)
            self._chunks: Iterator[bytes] = itertools.chain(opening, chunks)
            arguments += [
                str(threads),
                *([reference or ""] if reference or containers.needs_reference else []),
            ]
        else:
            self._chunks = _chunks(content)
        self._decoder = subprocess.Popen(
            [sys.executable, "-P", _PROGRAM, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            bufsize=0,
            env=_offline_environment(),
        )
        cleanup.callback(self._end_decoder)
        assert self._decoder.stdin and self._decoder.stdout
        self._input, self._output = self._decoder.stdin, self._decoder.stdout
        for pipe in (self._input, self._output):
            os.set_blocking(pipe.fileno(), False)
            widen_pipe(pipe.fileno())

    def _read(self, view: memoryview) -> int:
        while not self._stop.is_set():
            pipes = ready([self._output.fileno()], [] if self._input.closed else [self._input.fileno()])
            if self._output.fileno() in pipes:
                size = os.readv(self._output.fileno(), [view])
                if self._containers and self._containers.unchecked:
                    self._refuse_reference("mismatch")
                if not size:
                    self._check_outcome()
                return size
            if pipes:
                self._send()
        raise Stopped

    def _send(self) -> None:
        self._unsent = self._unsent or memoryview(next(self._chunks, b""))
        try:
            if self._unsent:
                self._unsent = self._unsent[os.write(self._input.fileno(), self._unsent) :]
                return
        except BlockingIOError:
            return
        except BrokenPipeError:  # the decoder has failed, and will say why
            pass
        self._input.close()

    def _messages(self) -> str:
        return os.pread(self._log.fileno(), os.fstat(self._log.fileno()).st_size, 0).decode(errors="replace")

    def _refuse_reference(self, label: str) -> None:
        if verdict := re.search(f"^{label}: (.*)\n", self._messages(), re.MULTILINE):
            raise StreamFault(f"{verdict[1]}. {_SET_REFERENCE}")

    def _check_outcome(self) -> None:
        status = self._decoder.wait()
        log = self._messages()
        self._refuse_reference("unreadable")
        if "MD5 checksum reference mismatch" in log:
            used = re.search("^using: (.*)", log, re.MULTILINE)
            raise StreamFault(
                f"{used[1] if used else 'this'} is the wrong reference for this CRAM. {_SET_REFERENCE}"
            )
        if status and re.search(r"Unable to fetch reference|Failed to (load|populate) reference", log):
            raise StreamFault(f"this CRAM needs a reference sequence that was not found. {_SET_REFERENCE}")
        if status < 0:
            raise StreamFault(
                f"the {self._kind} decoder died of signal {-status}. If memory is not short: {COPY_AGAIN}"
            )
        if not (outcome := re.search(r"^(records|damaged): (.{1,200})", log, re.MULTILINE)):
            last_words = (log.strip() or f"exit status {status}").splitlines()[-1][:200]
            raise StreamFault(
                f"Kmerlight's {self._kind} decoder failed ({last_words}), which says nothing of the file. "
                "Reinstall pysam, and report this if it happens again"
            )
        all_sent = next(self._chunks, None) is None
        if self._containers and self._containers.truncated:
            raise StreamFault(f"the CRAM is truncated: its end-of-file container is missing. {COPY_AGAIN}")
        # With threads, htslib takes a corrupt container for the end of the file and reports success.
        if status or not all_sent or (self._containers and outcome[2] != str(self._containers.records)):
            error = re.search(r"^\[E::(?!cram_index_load)\w+\] (.{1,200})", log, re.MULTILINE)
            reason = error[1] if error else outcome[2] if status else "records are missing"
            raise StreamFault(f"the {self._kind} data is corrupt ({reason}). {COPY_AGAIN}")

    def _end_decoder(self) -> None:
        self._decoder.kill()
        self._decoder.wait()
        self._input.close()
        self._output.close()


def _chunks(content: Stream) -> Iterator[bytes]:
    view = memoryview(bytearray(_CHUNK))
    while fill := content.claim(view):
        if size := fill():
            yield bytes(view[:size])


def _offline_environment() -> dict[str, str]:
    """Return the environment, without any way for htslib to reach a server."""
    environment = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    # A URL in REF_PATH holds colons of its own, and may have a port.
    folders = re.sub(r"(URL=|\|)*\w+:+//[^:/]*(:+\d+)?[^:]*", "", environment.get("REF_PATH", ""))
    # Left empty, REF_PATH would mean a public server to htslib before 1.22.
    environment["REF_PATH"] = ":".join(filter(None, folders.split(":"))) or os.devnull
    if "://" in environment.get("REF_CACHE", ""):
        del environment["REF_CACHE"]
    # For a URL in the header's UR tags: libcurl gives up, before connecting, on a proxy of unknown kind.
    environment["ALL_PROXY"] = "offline://offline"
    return environment
