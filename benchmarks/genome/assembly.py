"""Does an assembler agree with the chosen k? Minia's NG50 there, against its best over a sweep.

Needs Debian's minia. Assemblies are kept, so only the first run is slow (about half an hour of one core).
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import check, print_table
from benchmarks.genome.read_sets import READ_SETS, ReadSet
from kmerlight import GenomeProfile, choose_k
from kmerlight.kchoice.rule import DEFAULT_KS


def ng50(reads: ReadSet, profile: GenomeProfile) -> int:
    """Of Minia's contigs at a profile's k and cut-off."""
    kept = reads.folder / f"k{profile.k}_cutoff{profile.coverage_cutoff}.ng50"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as scratch:
            options = f"-kmer-size {profile.k} -abundance-min {profile.coverage_cutoff} -out assembly"
            for_speed = "-nb-cores 1 -max-memory 4000 -minimizer-size 8 -nb-glue-partitions 20 -verbose 0"
            command = [
                "minia",
                "-in",
                str(reads.fastq),
                *options.split(),
                *for_speed.split(),
            ]
            subprocess.run(command, cwd=scratch, check=True, capture_output=True)
            contigs = sorted(_lengths(Path(scratch, "assembly.contigs.fa")))
        missing, length = sum(_lengths(reads.folder / "genome.fa")) / 2, 0
        while missing > 0:
            length = contigs.pop() if contigs else 0
            missing -= length or missing
        kept.write_text(f"{length}\n")
    return int(kept.read_text())


def sweep(reads: ReadSet, profiles: dict[int, GenomeProfile], start: int) -> dict[int, int]:
    """NG50 at every tenth k, outwards from `start` until it has fallen a quarter below the best."""
    found = {start: ng50(reads, profiles[start])}
    ks = [k for k in DEFAULT_KS if profiles[k].coverage_cutoff]
    for side in [k for k in ks if k > start], [k for k in reversed(ks) if k < start]:
        for k in side:
            found[k] = ng50(reads, profiles[k])
            if found[k] < 0.75 * max(found.values()):
                break
    return found


def main() -> int:
    rows, ours, plain = [], [], []
    for reads in READ_SETS:
        reads.make()
        choice = choose_k(reads.fastq)
        profiles = choice.profiles
        assert choice.best_k and choice.most_kmers_k
        found = sweep(reads, profiles, choice.best_k)
        found[choice.most_kmers_k] = ng50(reads, profiles[choice.most_kmers_k])
        best = max(found, key=lambda k: found[k])
        ours.append(found[choice.best_k] / found[best])
        plain.append(found[choice.most_kmers_k] / found[best])
        print(reads, "NG50 by k:", dict(sorted(found.items())), flush=True)
        rows.append(
            [
                reads,
                f"{found[best] / 1000:.0f} kb at k = {best}",
                f"{choice.best_k}, {choice.coverage_cutoff}",
                f"{ours[-1]:.0%}",
                f"{plain[-1]:.0%} at k = {choice.most_kmers_k}",
            ]
        )
    print_table(["reads", "best NG50", "our k, cut-off", "our share", "plain argmax"], rows)
    print(f"plain argmax: mean {statistics.mean(plain):.0%}, least {min(plain):.0%}")
    results = [
        check(
            "mean share of the best NG50 at least 85%",
            f"{statistics.mean(ours):.0%}",
            statistics.mean(ours) >= 0.85,
        ),
        check("never under 70%", f"{min(ours):.0%}", min(ours) >= 0.7),
    ]
    return 0 if all(results) else 1


def _lengths(fasta: Path) -> list[int]:
    return [len("".join(record.splitlines()[1:])) for record in fasta.read_text().split(">")[1:]]


if __name__ == "__main__":
    sys.exit(main())
