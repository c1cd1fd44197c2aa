"""Whether two files start as the two mates of a pair do."""

import contextlib
import re
import threading
from collections.abc import Sequence

from kmerlight.reads.faults import Fault
from kmerlight.text import PathLike

# The first word of a header, without the mate's number that older Illumina software and the archives add.
_READ_NAME = re.compile(rb"\s*[@>](\S*?)(?:[/._:][1-4])?(?:\s|$)")


def start_with_mates(paths: Sequence[PathLike]) -> bool:
    """Return False if the files' first reads differ in name. An empty file counts as a mate."""
    return len(set(map(_first_read_name, paths)) - {None}) <= 1


def _first_read_name(path: PathLike) -> bytes | None:
    from kmerlight.reads.streams.compression import unwrap
    from kmerlight.reads.streams.files import open_stream

    with contextlib.ExitStack() as cleanup, contextlib.suppress(Fault):
        head = unwrap(open_stream(str(path), lambda _: None, threading.Event(), cleanup)).peek(1024)
        return name[1] if (name := _READ_NAME.match(head)) else None
    return None
