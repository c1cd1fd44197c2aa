"""Runs the assemblers' commands as Kmerlight prints them, and compares the contigs with the alternatives.

SPAdes and MEGAHIT are held against their own defaults. The assemblers that take one k are held against their
best over a sweep of k, with the same options. Minia also runs at `best_k` without the options that merge
variants, as it would from best_k.txt. To save hours, the other assemblers get shorter stretches than Minia
does. And only the smallest read set of each kind goes through ABySS, or through a command that is the
assembler's default anyway.
"""

import argparse
import dataclasses
import os
import statistics
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from benchmarks.baselines import BASELINES, check_cases
from benchmarks.common import check, print_table
from benchmarks.kchoice.assemblers import Contiguity, assemble
from benchmarks.kchoice.read_sets import HELD_BACK, SHAPING, AnyReads, Megabase, ReadSet, RealReads
from kmerlight import SampleResult, choose_k
from kmerlight.kchoice.commands import assembler_commands
from kmerlight.kchoice.sweep import DEFAULT_KS
from kmerlight.reads.mates import layouts_of

DEFAULTS = {"SPAdes": "spades.py -1 {} -2 {} -o spades", "MEGAHIT": "megahit -1 {} -2 {} -o megahit"}
UNMERGED_MINIA = "Minia_unmerged"
SWEEP_STEPS = {"Minia": 10, "Velvet": 10, UNMERGED_MINIA: 10, "ABySS": 20}
ON_A_MEGABASE = "Minia", UNMERGED_MINIA  # the others would take hours on so long a stretch
FASTER_MINIA = " -nb-cores 1 -max-memory 2000 -minimizer-size 8 -nb-glue-partitions 4"  # for the sweep alone
UNSEEN_SEED = 4  # 1 to 3 and 11 were used in tuning. Take a new one after tuning on its results.
PLAIN_ARGMAX = "Minia", "Velvet"  # these also run at the k with the most genomic k-mers
WHOLE = 0.98  # of the genome in one contig: no other k can do better


@dataclass(frozen=True)
class Trial:
    reads: AnyReads
    assembler: str
    ours: Contiguity
    rival: Contiguity  # the defaults, or the sweep's best
    is_default: bool = False  # we print the assembler's own defaults
    plain: Contiguity | None = None  # at the k with the most genomic k-mers

    def share(self, contigs: Contiguity | None = None) -> float:
        return 1.0 if self.is_default else (contigs or self.ours).ng50 / max(self.rival.ng50, 1)


def command_at(reads: AnyReads, choice: SampleResult, assembler: str, k: int) -> str:
    """Return the command that we would print for another k, with the cut-off of that k."""
    cutoff = choice.profiles[k].coverage_cutoff
    if choice.merged_k:
        other = dataclasses.replace(choice, merged_k=k, merged_cutoff=cutoff)
    else:
        other = dataclasses.replace(choice, best_k=k, coverage_cutoff=cutoff)
    files = layouts_of(list(map(str, reads.files())))
    distinct, coverage = choice.histograms[k].distinct_kmers, choice.profiles[k].kmer_coverage
    line = assembler_commands(other, files, distinct, coverage)[assembler]
    return line + FASTER_MINIA * (assembler == "Minia" and line != choice.commands[assembler])


def against_defaults(reads: AnyReads, choice: SampleResult, assembler: str, in_full: bool) -> Trial:
    lines = choice.commands[assembler], DEFAULTS[assembler].format(*reads.files())
    if lines[0] == lines[1] and not in_full:
        not_run = Contiguity([], reads.size, 0)
        return Trial(reads, assembler, not_run, not_run, is_default=True)
    ours, default = (assemble(reads, assembler, line) for line in lines)
    assert ours.lengths, f"This command gave no contigs: {lines[0]}"
    print(f"{reads.name}, {assembler}: {ours.ng50}, and {default.ng50} by default", flush=True)
    return Trial(reads, assembler, ours, default, is_default=lines[0] == lines[1])


def against_sweep(reads: AnyReads, choice: SampleResult, name: str) -> Trial:
    """Sweep outwards from our k, until NG50 has fallen a quarter below the best."""
    assembler = name
    if name == UNMERGED_MINIA:
        assembler, choice = "Minia", dataclasses.replace(choice, merged_k=None, merged_cutoff=None)
    start, step = choice.merged_k or choice.best_k, SWEEP_STEPS[name] // 10
    assert start
    found = {start: assemble(reads, assembler, command_at(reads, choice, assembler, start))}
    ks = [k for k in DEFAULT_KS if choice.profiles[k].coverage_cutoff]
    for side in [k for k in ks if k > start], [k for k in reversed(ks) if k < start]:
        for k in side[step - 1 :: step]:
            if max(each.ng50 for each in found.values()) >= WHOLE * reads.size:
                break
            found[k] = assemble(reads, assembler, command_at(reads, choice, assembler, k))
            if found[k].ng50 < 0.75 * max(each.ng50 for each in found.values()):
                break
    plain = None
    if name in PLAIN_ARGMAX and (top := choice.most_kmers_k):
        plain = found.get(top) or assemble(reads, assembler, command_at(reads, choice, assembler, top))
        found[top] = plain
    print(f"{reads.name}, {name}, k = {start}:", {k: found[k].ng50 for k in sorted(found)}, flush=True)
    return Trial(reads, name, found[start], max(found.values(), key=lambda each: each.ng50), plain=plain)


def choice_of(reads: AnyReads) -> SampleResult | None:
    if not reads.folder():
        print(f"SKIPPED {reads.name}: its reads were not found.")
        return None
    return choose_k(reads.files(), threads=1)


def trial_of(reads: AnyReads, choice: SampleResult, name: str, in_full: bool) -> Trial:
    if not choice.commands:  # this scores 0, except where the user is left with an assembler's defaults
        print(f"{reads.name} got no command for {name}: {choice.reason}", flush=True)
        nothing = Contiguity([], reads.size, 0)
        return Trial(reads, name, nothing, nothing, is_default=name in DEFAULTS)
    if name in DEFAULTS:
        return against_defaults(reads, choice, name, in_full)
    return against_sweep(reads, choice, name)


def trials_of(read_sets: Mapping[str, Sequence[AnyReads]]) -> list[Trial]:
    """Try each assembler on its own read sets."""
    every_set = list(dict.fromkeys(reads for own in read_sets.values() for reads in own))
    # Velvet's two threads spin while they wait for each other, so it runs five times slower if they share a
    # core. It gets two cores for each run, and the other assemblers get the time that it leaves.
    with (
        ProcessPoolExecutor(max(1, (os.cpu_count() or 1) // 2)) as velvet_pool,
        ProcessPoolExecutor(initializer=os.nice, initargs=(19,)) as pool,
    ):
        choices = dict(zip(every_set, pool.map(choice_of, every_set), strict=True))
        running = []
        for name, own in read_sets.items():
            submit = (velvet_pool if name == "Velvet" else pool).submit
            smallest = {each.kind: each for each in sorted(own, key=lambda each: -each.size * each.depth)}
            for reads in own:
                in_full = smallest[reads.kind] is reads
                if (choice := choices[reads]) and (in_full or name != "ABySS"):
                    running.append(submit(trial_of, reads, choice, name, in_full))
        return [each.result() for each in running]


def held_back(seed: int, assembler: str) -> list[AnyReads]:
    """Return the read sets to judge by, the simulated ones from the stretches that this seed picks."""
    is_long = assembler in ON_A_MEGABASE
    return [
        (Megabase(**vars(each)) if is_long else each).moved(seed) if isinstance(each, ReadSet) else each
        for each in HELD_BACK
    ]


def mean_share(trials: Sequence[Trial], assembler: str, plain: bool = False) -> float:
    return statistics.mean(t.share(t.plain if plain else None) for t in trials if t.assembler == assembler)


def print_shares(kinds: dict[str, list[Trial]]) -> None:
    columns = [(name, False) for name in (*DEFAULTS, *SWEEP_STEPS)] + [(name, True) for name in PLAIN_ARGMAX]
    print_table(
        ["reads", "sets"] + [f"{name}, plain argmax" if plain else name for name, plain in columns],
        [
            [
                kind,
                sum(each.assembler == "SPAdes" for each in trials),
                *(f"{mean_share(trials, *column):.0%}" for column in columns),
            ]
            for kind, trials in kinds.items()
        ],
    )


def check_assembler(kinds: dict[str, list[Trial]], assembler: str) -> list[bool]:
    trials = [each for own in kinds.values() for each in own if each.assembler == assembler]
    simulated = [own for own in kinds.values() if not isinstance(own[0].reads, RealReads)]
    least = BASELINES["assembly"][assembler]
    mean = mean_share(trials, assembler)
    worst = min(
        mean_share(own, assembler) for own in (kinds.values() if assembler in DEFAULTS else simulated)
    )
    ours, rival = sum(t.ours.wrong_joins for t in trials), sum(t.rival.wrong_joins for t in trials)
    results = [
        check(f"{assembler}, a mean of {least['mean']:.0%}", f"{mean:.0%}", mean >= least["mean"]),
        check(f"{assembler}, no kind under {least['kind']:.0%}", f"{worst:.0%}", worst >= least["kind"]),
    ]
    if assembler in DEFAULTS:
        return [
            *results,
            check(f"{assembler}, no more misassemblies", f"{ours} against {rival}", ours <= rival),
        ]
    print(f"{assembler} has {ours} misassemblies at our k, and {rival} at the sweep's best.")
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shaping", action="store_true", help="use the reads that the rules were fitted to")
    parser.add_argument("--seed", type=int, default=UNSEEN_SEED, help="picks the stretches that are read")
    arguments = parser.parse_args()
    names = *DEFAULTS, *SWEEP_STEPS
    trials = trials_of(
        {name: SHAPING if arguments.shaping else held_back(arguments.seed, name) for name in names}
    )
    trials.sort(key=lambda trial: trial.reads.kind)
    kinds = {t.reads.kind: [each for each in trials if each.reads.kind == t.reads.kind] for t in trials}
    simulated = [each for each in trials if not isinstance(each.reads, RealReads)]
    print_shares(kinds | {"all simulated": simulated, "all kinds": trials})
    results = [result for name in names for result in check_assembler(kinds, name)]
    faults = {
        f"{each.reads.name}_{each.assembler.lower()}": [f"{each.share():.0%} of the best NG50"]
        * (each.share() < BASELINES["assembly"][each.assembler]["kind"])
        for each in trials
        if isinstance(each.reads, RealReads) and each.assembler in SWEEP_STEPS
    }
    return 0 if check_cases("assembly", faults) and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
