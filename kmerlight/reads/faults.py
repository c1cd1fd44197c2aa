"""What a stream or a parser finds wrong. The scan adds the file's name and the record's number."""

COPY_AGAIN = "Copy or make the file again"


class Fault(Exception):
    """A flaw in the record being read. The message says what is wrong, then the cure."""


class StreamFault(Fault):
    """A flaw beneath the records, in the compression or the disk, at or after the one being read."""


class Stopped(Exception):
    """The scan is being given up for a reason found elsewhere."""
