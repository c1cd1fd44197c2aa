"""Do assemblers agree with the chosen k? Their NG50 there, against their best over a sweep.

Assemblies are kept, so only the first run is slow. With --shaping, on the reads that the rule was fitted to.
"""

import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from benchmarks.common import check, print_table
from benchmarks.kchoice.assemblers import ASSEMBLERS, ng50
from benchmarks.kchoice.read_sets import HELD_BACK, SHAPING, AnyReads
from kmerlight import choose_k
from kmerlight.kchoice.rule import DEFAULT_KS


@dataclass(frozen=True)
class Trial:
    reads: AnyReads
    assembler: str
    k: int
    plain_k: int
    by_k: dict[int, int]  # NG50

    def share(self, k: int) -> float:
        return self.by_k[k] / max(self.by_k.values())


def sweep(reads: AnyReads, assembler: str, cutoffs: dict[int, int], start: int) -> dict[int, int]:
    """NG50 at every tenth k, outwards from `start` until it has fallen a quarter below the best."""
    found = {start: ng50(reads, assembler, start, cutoffs[start])}
    ks = [k for k in DEFAULT_KS if k in cutoffs]
    for side in [k for k in ks if k > start], [k for k in reversed(ks) if k < start]:
        for k in side:
            found[k] = ng50(reads, assembler, k, cutoffs[k])
            if found[k] < 0.75 * max(found.values()):
                break
    return found


def trials_of(reads: AnyReads) -> list[Trial]:
    if not (fasta := reads.fasta()):
        return []
    choice = choose_k(fasta, threads=1)
    assert choice.best_k and choice.most_kmers_k
    cutoffs = {k: p.coverage_cutoff for k, p in choice.profiles.items() if p.coverage_cutoff}
    trials = []
    for assembler in ASSEMBLERS:
        found = sweep(reads, assembler, cutoffs, choice.best_k)
        found[choice.most_kmers_k] = ng50(reads, assembler, choice.most_kmers_k, cutoffs[choice.most_kmers_k])
        print(f"{reads.name}, k = {choice.best_k}, {assembler}: {dict(sorted(found.items()))}", flush=True)
        trials.append(Trial(reads, assembler, choice.best_k, choice.most_kmers_k, found))
    return trials


def mean_shares(trials: list[Trial], assembler: str) -> tuple[float, float]:
    """Ours, and the plain argmax's."""
    own = [each for each in trials if each.assembler == assembler]
    return statistics.mean(t.share(t.k) for t in own), statistics.mean(t.share(t.plain_k) for t in own)


def main() -> int:
    with ProcessPoolExecutor() as pool:
        found = pool.map(trials_of, SHAPING if "--shaping" in sys.argv else HELD_BACK)
        trials = [trial for each in found for trial in each]
    kinds = {t.reads.kind: [each for each in trials if each.reads.kind == t.reads.kind] for t in trials}
    print_table(
        [
            "reads",
            "sets",
            *(f"{name}: {whose}" for name in ASSEMBLERS for whose in ("our k", "plain argmax")),
        ],
        [
            [
                kind,
                len(group) // len(ASSEMBLERS),
                *(f"{s:.0%}" for a in ASSEMBLERS for s in mean_shares(group, a)),
            ]
            for kind, group in [*sorted(kinds.items()), ("all kinds", trials)]
        ],
    )
    results = []
    for assembler in ASSEMBLERS:
        mean, _ = mean_shares(trials, assembler)
        least = min(mean_shares(group, assembler)[0] for group in kinds.values())
        results.append(check(f"{assembler}, a mean of 85% of the best NG50", f"{mean:.0%}", mean >= 0.85))
        results.append(check(f"{assembler}, no kind under 70%", f"{least:.0%}", least >= 0.7))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
