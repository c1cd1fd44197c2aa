"""The command lines for Flye and hifiasm, which choose k themselves and want the kind of read."""

import re
from collections.abc import Sequence

from kmerlight.findings.catalogue import SIZE
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.thresholds import LARGEST_HAPLOID

# Flye's manual gives these error rates for --pacbio-hifi and --nano-hq.
MOST_HIFI_ERRORS, MOST_HQ_ERRORS = 0.01, 0.05
FLYE_DEPTH = 50  # of the longest reads, from which Flye builds its first contigs. Its manual finds 40 enough
_PACBIO_NAME = re.compile(r"m\d\w+/\d+/(?P<hifi>ccs)?")


def long_read_commands(profile: GenomeProfile, paths: Sequence[str], first_read: str) -> dict[str, str]:
    """Return the command of each assembler that suits these reads. The paths need no quotes."""
    kind, reads = _kind(profile.error_rate or 0, first_read), " ".join(paths)
    size, depth = profile.genome_size or 0, (profile.base_coverage or 0) * (profile.ploidy or 1)
    options = "" if SIZE in profile.doubtful else f" --genome-size {size}"
    if options and depth > 2 * FLYE_DEPTH:
        options += f" --asm-coverage {FLYE_DEPTH}"
    lines = {"Flye": f"flye --{kind} {reads}{options} --out-dir flye"}
    if kind == "pacbio-hifi":
        # A small genome needs no Bloom filter, which takes 16 GB, and a haploid has no haplotigs to purge.
        options = " -f0" * (size < LARGEST_HAPLOID) + " -l0" * (profile.ploidy == 1)
        lines["hifiasm"] = f"hifiasm -o hifiasm{options} {reads}"
    return lines


def _kind(error_rate: float, first_read: str) -> str:
    """Return Flye's name for the reads. Without PacBio's names, only very accurate ones count as HiFi."""
    if name := _PACBIO_NAME.match(first_read):
        return "pacbio-hifi" if name["hifi"] or error_rate < MOST_HIFI_ERRORS else "pacbio-raw"
    if error_rate < MOST_HIFI_ERRORS / 2:
        return "pacbio-hifi"
    return "nano-hq" if error_rate < MOST_HQ_ERRORS else "nano-raw"
