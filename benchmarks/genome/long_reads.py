"""The whole job on long reads, real and simulated, against the true size of each genome."""

import argparse
import itertools
import statistics
import sys
import tarfile
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmarks.baselines import BASELINES, check_at_most, check_cases
from benchmarks.common import check, debian_file, print_table
from benchmarks.genome.real_reads import files_of
from benchmarks.public.folder import table
from benchmarks.simulation import nanopore
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.genomes import bacterium, human
from benchmarks.simulation.known import ACCUSATIONS, KnownSample
from benchmarks.simulation.reads import Simulator
from kmerlight import GenomeProfile, choose_k

REAL = "hg002_revio", "moth_mt_hifi", "hg002_r9", "na12878_r9_a", "na12878_clr_a", "lambda_r73"
E_COLI = "E. coli K-12, PacBio CLR at 30x"
STRAINS = "DH1", "N315", "RF122", "SJM180", "Puno120", "O395"
IDENTITIES, DEPTHS = (0.85, 0.88, 0.92, 0.95, 0.98, 0.99, 0.999), (15, 30, 100, 300)
MOST_BASES = 30_000_000  # of a simulated run, but for that of the whole bacterium
LEAST_IDENTITY, LEAST_DEPTH, TOLERANCE = 0.92, 30, 0.05  # from which a pure haploid must be ok, and so close
OTHER_LIBRARIES = nanopore.long_read_rna, nanopore.long_read_amplicons, nanopore.long_read_metagenome


@dataclass(frozen=True)
class Outcome:
    name: str
    profile: GenomeProfile | None
    size: float
    must_be_ok: bool = False

    @property
    def figures(self) -> tuple[float, float, float]:
        """The size and the ends of its interval, over the truth."""
        p = self.profile
        size, low, high = (p.genome_size, p.genome_size_low, p.genome_size_high) if p else (0, 0, 0)
        return (size or 0) / self.size, (low or 0) / self.size, (high or 0) / self.size

    def faults(self) -> list[str]:
        if not (self.profile and self.profile.genome_size):
            return ["no size"]
        (size, low, high), status = self.figures, self.profile.status
        faults = [code for code in ACCUSATIONS if code in self.profile.findings]
        faults += [f"an interval of {high / low:.1f} times"] * (high > 2 * low)
        is_right = status == "ok" and abs(size - 1) <= TOLERANCE and self.profile.ploidy == 1
        return faults + [f"{status}, {size - 1:+.1%}, {self.profile.ploidy}n"] * (
            self.must_be_ok and not is_right
        )

    def row(self) -> list[object]:
        (size, low, high), p = self.figures, self.profile
        accuracy = f"{1 - (p.error_rate or 0):.1%}" if p else ""
        interval = f"{low - 1:+.0%} to {high - 1:+.0%}"
        return [self.name, p and p.status, p and p.k, f"{size - 1:+.1%}", interval, accuracy]


def profile_of(paths: Sequence[Path]) -> GenomeProfile | None:
    with warnings.catch_warnings(action="ignore"):
        return choose_k(paths, threads=1).profile


def simulated_profile(known: KnownSample) -> GenomeProfile | None:
    with tempfile.TemporaryDirectory() as folder:
        return profile_of([write_sequences(Path(folder, name), reads) for name, reads in known.files.items()])


def real_outcomes() -> Iterator[Outcome]:
    for facts in table("reads.tsv"):
        if facts["name"] in REAL and (files := files_of(facts["name"])):
            yield Outcome(facts["what"], profile_of(files), int(facts["genome_size"]))
    phage = debian_file("qcat-examples", "/nobarcode_1k.fastq.gz")
    yield Outcome("phage lambda, nanopore at 82x", profile_of([phage]), 48_502)
    with tempfile.TemporaryDirectory() as folder:
        reads = Path(folder, "reads.fq")
        with tarfile.open(debian_file("wtdbg2-examples", "selfSampleData.tar.gz")) as archive:
            packed = archive.extractfile("selfSampleData/pacbio_filtered.fastq")
            reads.write_bytes(packed.read() if packed else b"")
        yield Outcome(E_COLI, profile_of([reads]), 4_639_560)


def simulated_outcome(seed: int, identity: float, depth: int, kind: str) -> Outcome:
    """`kind` is a bacterium's stretch, a whole bacterium, or a diploid stretch of a human."""
    lab = Simulator([seed, round(1000 * identity), depth, len(kind)])
    length, rate = min(MOST_BASES // depth, 600_000), 0.0
    if kind == "diploid":
        rate = float(lab.rng.choice([0.001, 0.003, 0.01]))
        name, bases = f"human, {rate:.1%} heterozygous", human(length, int(lab.rng.integers(20_000_000)))
    else:
        name = str(lab.rng.choice(STRAINS))
        bases = bacterium(name)
        bases = bases if kind == "whole" else bases[lab.rng.integers(len(bases) - length) :][:length]
    profile = simulated_profile(nanopore.long_read_genome(lab, bases, identity, depth, rate))
    name = f"{name}, {len(bases) / 1e3:,.0f} kb, {identity:.1%} identity, {depth}x"
    return Outcome(
        name, profile, len(bases), not rate and identity >= LEAST_IDENTITY and depth >= LEAST_DEPTH
    )


def other_library(seed: int, number: int, identity: float) -> tuple[str, list[str]]:
    """Return the name and the faults of a library that is no genome's, or of two strains."""
    lab, bases = Simulator([seed, number]), bacterium("MG1655-K12")
    if number == len(OTHER_LIBRARIES):
        known = nanopore.long_read_strains(lab, bases[:400_000])
        profile = simulated_profile(known)
        return "a second strain of 20%", known.faults(profile) if profile else ["no fit"]
    kind = OTHER_LIBRARIES[number]
    profile = simulated_profile(kind(lab, bases[:1_200_000], identity))
    return f"{kind.__name__}, {identity:.0%}", ["ok"] * bool(profile and profile.status == "ok")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2031)
    seed = parser.parse_args().seed
    grid = list(itertools.product(IDENTITIES, DEPTHS))
    series = [
        (LEAST_IDENTITY, LEAST_DEPTH, "whole"),
        *((*each, "bacterium") for each in grid),
        *((*each, "diploid") for number, each in enumerate(grid) if (number + number // len(DEPTHS)) % 2),
    ]
    others = [*itertools.product(range(len(OTHER_LIBRARIES)), (0.87, 0.93, 0.99)), (len(OTHER_LIBRARIES), 0)]
    with ProcessPoolExecutor() as pool:
        simulated = [pool.submit(simulated_outcome, seed, *each) for each in series]
        libraries = [pool.submit(other_library, seed, *each) for each in others]
        groups = {"simulated": [each.result() for each in simulated], "real": list(real_outcomes())}
    outcomes = groups["real"] + groups["simulated"]
    print_table(["reads", "status", "k", "size", "interval", "accuracy"], [each.row() for each in outcomes])
    faults = {each.name: each.faults() for each in outcomes} | dict(each.result() for each in libraries)
    results = [check_cases("long_reads", faults)]
    for name, own in {"all sets": outcomes, "the real sets": groups["real"]}.items():
        error = statistics.median(abs(each.figures[0] - 1) for each in own)
        results.append(check_at_most("long_reads", f"the median error of {name}", error))
    e_coli = next(abs(each.figures[0] - 1) for each in outcomes if each.name == E_COLI)
    results.append(check_at_most("long_reads", "the error of the whole E. coli", e_coli))
    held = sum(each.figures[1] <= 1 <= each.figures[2] for each in outcomes)
    least = BASELINES["long_reads"]["intervals that hold the truth"]
    measured, is_met = f"{held} of {len(outcomes)}", held >= least * len(outcomes)
    return (
        0 if check(f"{least:.0%} of the intervals hold the truth", measured, is_met) and all(results) else 1
    )


if __name__ == "__main__":
    sys.exit(main())
