"""The command lines that give common assemblers our advice, for the sample's own files."""

import math
from collections.abc import Sequence

from kmerlight.findings.catalogue import SIZE
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.genome.thresholds import LARGEST_PROKARYOTE
from kmerlight.kchoice import thresholds
from kmerlight.kchoice.k_choice import KChoice
from kmerlight.kchoice.long_read_commands import long_read_commands
from kmerlight.kchoice.read_arguments import ReadArguments, read_arguments
from kmerlight.reads.mates import FileLayout

# By default these two merge only short bubbles, and break a contig at every longer run of variants.
# ABySS needs no option: it merges long ones anyway.
MERGING = {
    "Minia": " -bulge-len-kadd 1000 -bulge-altpath-kadd 1000",
    "Velvet": " -max_branch_length 1000 -max_gap_count 30",
}
# Minia removes a bubble's branch if its coverage is at most 1.1 times the other's, which it first rounds
# down. Under a coverage of 10, two even branches can both fail that test. A gap in one branch also leaves a
# tip that Minia finds too well covered to remove. At a higher coverage these options do more harm than good.
MINIA_LOW_COVERAGE, MINIA_AT_LOW_COVERAGE = 10, " -bulge-altpath-covmult 1.2 -tip-rctc-cutoff 1"


def assembler_commands(
    choice: KChoice, files: Sequence[FileLayout], distinct_kmers: float, kmer_coverage: float | None = None
) -> dict[str, str]:
    """Return a shell command for each assembler.

    `distinct_kmers`, errors included, and the `kmer_coverage` of one haplotype are those at the assemblers'
    k. SPAdes and MEGAHIT keep their own lists of k. A guess gets no commands, and nor do reads that came
    through a pipe or as sketches.
    """
    profile = choice.profile
    k, cutoff = choice.merged_k or choice.best_k, choice.merged_cutoff or choice.coverage_cutoff
    if choice.status != "ok" or not (files and profile and k and cutoff):
        return {}
    reads, size = read_arguments(files), profile.genome_size or 0
    if "long_reads" in choice.findings:
        lines = long_read_commands(profile, reads.paired + reads.singles, files[0].first_read)
        return {name: " && ".join([*reads.preparation, line]) for name, line in lines.items()}
    lines = {"SPAdes": _spades(reads), "MEGAHIT": _megahit(reads)}
    if reads.pairs and reads.has_qualities and size < LARGEST_PROKARYOTE:
        lines["Shovill"] = _shovill(reads, None if SIZE in profile.doubtful else size)
    if k % 2 and k <= thresholds.LONGEST_K:
        every_file = ",".join(reads.paired + reads.singles)
        lines["Minia"] = f"minia -in {every_file} -kmer-size {k} -abundance-min {cutoff} -out minia"
        lines["Velvet"] = _velvet(reads, k, _velvet_cutoff(cutoff, profile))
        lines["ABySS"] = _abyss(reads, k, cutoff, bloom_filter_size(size, distinct_kmers))
    options = _merging_options(kmer_coverage) if choice.merged_k else {}
    return {
        name: " && ".join([*reads.preparation, line + options.get(name, "")]) for name, line in lines.items()
    }


def bloom_filter_size(genome_size: float, distinct_kmers: float) -> str:
    """Return ABySS's `B`. Its manual gives 2G for a genome of 101 Mb, and about 8 bytes a distinct k-mer."""
    megabytes = max(20 * genome_size, 9 * distinct_kmers, 1e8) / 1e6
    return f"{math.ceil(megabytes / 1000)}G" if megabytes > 900 else f"{100 * math.ceil(megabytes / 100)}M"


def _merging_options(kmer_coverage: float | None) -> dict[str, str]:
    if kmer_coverage and kmer_coverage < MINIA_LOW_COVERAGE:
        return MERGING | {"Minia": MERGING["Minia"] + MINIA_AT_LOW_COVERAGE}
    return MERGING


def _spades(reads: ReadArguments) -> str:
    words = [
        *(f"-1 {first} -2 {second}" for first, second in reads.pairs),
        *(f"--12 {path}" for path in reads.interleaved),
        *(f"-s {path}" for path in reads.singles),
        *([] if reads.has_qualities else ["--only-assembler"]),  # its error correction needs qualities
        *(["--phred-offset 33"] if reads.needs_phred_33 else []),  # it stops where it cannot tell
    ]
    return f"spades.py {' '.join(words)} -o spades"


def _megahit(reads: ReadArguments) -> str:
    flags = {
        "-1": [first for first, _ in reads.pairs],
        "-2": [second for _, second in reads.pairs],
        "--12": reads.interleaved,
        "-r": reads.singles,
    }
    words = [f"{flag} {','.join(paths)}" for flag, paths in flags.items() if paths]
    return f"megahit {' '.join(words)} -o megahit"


def _shovill(reads: ReadArguments, size: int | None) -> str:
    """Shovill takes one pair of files, so several lanes are joined first."""
    mates, joining = reads.pairs[0], ""
    if reads.pairs[1:]:
        mates = "kmerlight_lanes_1.fq", "kmerlight_lanes_2.fq"
        lanes = zip(zip(*reads.pairs, strict=True), mates, strict=True)
        joining = "".join(f"gzip -dcf {' '.join(paths)} >{joined} && " for paths, joined in lanes)
    known_size = f" --gsize {size}" if size else ""
    return f"{joining}shovill --R1 {mates[0]} --R2 {mates[1]}{known_size} --outdir shovill"


def _velvet_cutoff(cutoff: int, profile: GenomeProfile) -> int:
    """Return a cut-off of at least 3, where the depth allows it.

    Velvet cuts by the mean coverage of a whole path, so a short dip in coverage opens no gap. It gains
    nothing from the errors that a cut-off of 2 lets in, and on untrimmed reads it loses much.
    """
    depth = (profile.kmer_coverage or 0) * (profile.ploidy or 1)
    return max(cutoff, min(3, math.floor(depth / 3)))


def _velvet(reads: ReadArguments, k: int, cutoff: int) -> str:
    words = [
        *(f"-shortPaired -separate {first} {second}" for first, second in reads.pairs),
        *(f"-shortPaired -interleaved {path}" for path in reads.interleaved),
        *(f"-short -interleaved {path}" for path in reads.singles),
    ]
    hashing = f"velveth_127 velvet {k} -fmtAuto {' '.join(words)}"
    # Its scaffolder puts a run of N into many a stretch that Velvet would otherwise assemble whole.
    return f"{hashing} && velvetg_127 velvet -cov_cutoff {cutoff} -exp_cov auto -scaffolding no"


def _abyss(reads: ReadArguments, k: int, cutoff: int, memory: str) -> str:
    words = [
        f"{name}='{' '.join(paths)}'"
        for name, paths in (("in", reads.paired), ("se", reads.singles))
        if paths
    ]
    return f"abyss-pe name=abyss k={k} kc={cutoff} B={memory} {' '.join(words)}"
