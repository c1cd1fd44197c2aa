"""The whole job on reads of real genomes, with the faults of real libraries, against their truth."""

import argparse
import itertools
import sys
import tempfile
from pathlib import Path

from benchmarks.genome.common import check, print_table
from benchmarks.genome.made_up_reads import Bases, write_fasta
from benchmarks.genome.real_genomes import KnownReads, ploidy_series, scripted_samples, strain_pairs
from benchmarks.genome.samples import K
from kmerlight import GenomeProfile, choose_k

SIZE_TOLERANCE, HETEROZYGOSITY_TOLERANCE = 0.03, 0.2


def profile_reads(reads: Bases, ploidy: int | None = None) -> GenomeProfile:
    with tempfile.TemporaryDirectory() as folder:
        return choose_k(write_fasta(reads, Path(folder, "reads.fa")), k=K, ploidy=ploidy, threads=1).profiles[
            K
        ]


def meets_its_due(known: KnownReads, profile: GenomeProfile) -> bool:
    if profile.status != "ok":
        return not known.owed_ok
    size_error, rate_error = _errors(known, profile)
    right = abs(size_error) <= SIZE_TOLERANCE and abs(rate_error or 0) <= HETEROZYGOSITY_TOLERANCE
    return right and known.ploidy in (None, profile.ploidy) and not (known.clean and profile.findings)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--script", type=Path, help="a script of further samples, used if it is there")
    parser.add_argument("--seed", type=int, default=2031)
    arguments = parser.parse_args()
    scripted = scripted_samples(arguments.script) if arguments.script and arguments.script.exists() else ()
    rows, missed = [], []
    for known in itertools.chain(scripted, strain_pairs(arguments.seed), ploidy_series(arguments.seed)):
        profile = profile_reads(known.reads)
        size_error, rate_error = _errors(known, profile)
        rate = f"{profile.heterozygosity:.3%}" if profile.heterozygosity else ""
        rate += "" if rate_error is None else f" ({rate_error:+.0%})"
        codes = ", ".join(f"`{code}`" for code in profile.findings)
        rows.append([known.name, profile.status, profile.ploidy, f"{size_error:+.1%}", rate, codes])
        if not meets_its_due(known, profile):
            missed.append(known.name)
    print_table(["reads", "status", "ploidy", "size", "heterozygosity", "findings"], rows)
    target = "ok, with the ploidy, size and heterozygosity right, and no finding if clean; or honestly not ok"
    return 0 if check(target, f"missed by {missed}", not missed) else 1


def _errors(known: KnownReads, profile: GenomeProfile) -> tuple[float, float | None]:
    rate = (profile.heterozygosity or 0) / known.heterozygosity - 1 if known.heterozygosity else None
    return (profile.genome_size or 0) / known.size - 1, rate


if __name__ == "__main__":
    sys.exit(main())
