"""Real genomes that Debian ships, in ragout-examples and smalt-examples."""

import functools
import gzip

from benchmarks.common import debian_file
from benchmarks.simulation.reads import Codes, codes


@functools.cache
def _genome(package: str, name: str) -> Codes:
    """Its records joined into one sequence, without N."""
    with gzip.open(debian_file(package, name)) as file:
        return codes(b"".join(line for line in file if not line.startswith(b">")))


def human(length: int, start: int = 2_000_000) -> Codes:
    """Of chromosome X. `start` counts from the tenth megabase."""
    return _genome("smalt-examples", "hs37chrXtrunc.fa.gz")[10_000_000 + start :][:length].copy()


def bacterium(strain: str) -> Codes:
    return _genome("ragout-examples", f"/{strain}.fasta.gz")
