"""Profiles of simulated and real 21-mer histograms kept outside the repository.

The folder holds simulated/ (histograms and truth.tsv) and real/ (from the GenomeScope repository).
"""

import argparse
import csv
import sys
import time
from pathlib import Path

from benchmarks.genome.common import check, print_table
from kmerlight import GenomeProfile, profile_genome, read_histogram

# Genome size and heterozygosity by GenomeScope 2: a peer's estimate, not the truth.
GENOMESCOPE = {
    "ara_F1": (154_970_224, 0.0104),
    "bird": (1_116_458_103, 0.00738),
    "seabass": (568_369_388, 0.00525),
}


def timed_profile(path: Path, ploidy: int | None) -> tuple[GenomeProfile, float]:
    histogram, started = read_histogram(path, 21), time.process_time()
    return profile_genome(histogram, ploidy=ploidy), time.process_time() - started


def size_with_copies(profile: GenomeProfile) -> float:
    """As GenomeScope counts it, with every copy of the organelles."""
    return (profile.genome_size or 0) + sum(each.length * (each.copies - 1) for each in profile.elements)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    if not (folder / "simulated" / "truth.tsv").exists():
        parser.error(f"{folder} has no simulated/truth.tsv")

    # Path, ploidy, size, heterozygosity, and the tolerances for the last two.
    cases = [(folder / "real" / f"{name}.hist", 2, *peer, 0.05, 0.15) for name, peer in GENOMESCOPE.items()]
    for row in csv.DictReader((folder / "simulated" / "truth.tsv").read_text().splitlines(), delimiter="\t"):
        truth = int(row["ploidy"]), int(row["genome_size"]), float(row["substitution_rate"])
        tolerance = 0.02 if float(row["coverage"]) >= 10 else 0.05
        cases.append((folder / "simulated" / f"{row['name']}.hist", *truth, tolerance, 0.1))

    rows, missed, missed_inferred, seconds = [], [], [], []
    for path, ploidy, size, rate, size_tolerance, rate_tolerance in cases:
        (given, given_time), (auto, auto_time) = timed_profile(path, ploidy), timed_profile(path, None)
        size_error, auto_error = (size_with_copies(p) / size - 1 for p in (given, auto))
        rate_error = (given.heterozygosity or 0) / rate - 1 if rate else 0.0
        # GenomeScope takes a peak's lean for variants. Where that matters we must say so, and come out lower.
        rate_agrees = abs(rate_error) <= rate_tolerance or (
            "leaning_peak" in given.findings and rate_error < 0 and path.stem in GENOMESCOPE
        )
        if given.status != "ok" or abs(size_error) > size_tolerance or not rate_agrees:
            missed.append(path.stem)
        if auto.status == "ok" and abs(auto_error) > size_tolerance:
            missed_inferred.append(path.stem)
        seconds.append((given_time, auto_time))
        rate_cell = f"{rate_error:+.1%}" if rate else ""
        inferred = f"{auto.status}, {auto.ploidy}n, {auto_error:+.2%}"
        rows.append([path.stem, given.status, f"{size_error:+.2%}", rate_cell, inferred])
    print_table(["spectrum", "status", "size", "heterozygosity", "with the ploidy inferred"], rows)

    low = [timed_profile(folder / "real" / "lowcoverage.hist", ploidy)[0].status for ploidy in (2, None)]
    given_time, auto_time = map(max, zip(*seconds, strict=True))
    results = [
        check("ploidy given: ok and within tolerance", f"missed {missed}", not missed),
        check("ploidy inferred: right, or not ok", f"missed {missed_inferred}", not missed_inferred),
        check("lowcoverage is not ok", ", ".join(low), "ok" not in low),
        check("a fit takes at most 1 s", f"{given_time:.2f} s", given_time <= 1),
        check("and under 5 s with the ploidy inferred", f"{auto_time:.2f} s", auto_time < 5),
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
