"""Profiles of real spectra kept outside the repository, with the ploidy inferred, against what is known.

The folder's field/spectra.tsv lists them.
"""

import argparse
import csv
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.genome.common import check, print_table
from kmerlight import GenomeProfile, profile_genome
from kmerlight.genome.phrases import bases

DIPLOIDS = "human_hifi", "bVidCha1", "Timema_cristinae", "Euphrasia_E040", "Euphrasia_E065"
MIXTURE = "Letharia_vulpina"
FEWEST_OK = 15


@dataclass(frozen=True)
class FieldResult:
    name: str
    facts: dict[str, str]
    inferred: GenomeProfile
    given: GenomeProfile | None  # with the known ploidy

    @property
    def ok(self) -> bool:
        return self.inferred.status == "ok"

    @property
    def size_ratio(self) -> float | None:
        known, found = self.facts["genome_size"], self.inferred.genome_size
        return found / int(known) if known and found else None


def profile_all(folder: Path) -> list[FieldResult]:
    results = []
    for facts in csv.DictReader((folder / "spectra.tsv").read_text().splitlines(), delimiter="\t"):
        path, k = folder / facts["file"], int(facts["k"])
        given = profile_genome(path, k=k, ploidy=int(facts["ploidy"])) if facts["ploidy"] else None
        results.append(FieldResult(path.name.split(".")[0], facts, profile_genome(path, k=k), given))
    return results


def misses(results: list[FieldResult]) -> dict[str, list[str]]:
    """For each target, the spectra that miss it."""
    by_name = {result.name: result for result in results}

    def ok_but(fault: Callable[[FieldResult], object]) -> list[str]:
        return [result.name for result in results if result.ok and fault(result)]

    return {
        "no ok has too high a ploidy": ok_but(
            lambda r: r.given and r.inferred.ploidy not in range(int(r.facts["ploidy"]) + 1)
        ),
        "no ok is over 1.25 times its reference": ok_but(lambda r: (r.size_ratio or 1) > 1.25),
        "each ok bacterium is within 10% of its finished genome": ok_but(
            lambda r: r.facts["size_from"] == "finished genome" and abs((r.size_ratio or 0) - 1) > 0.1
        ),
        "the right ploidy never turns ok into doubt": ok_but(lambda r: r.given and r.given.status != "ok"),
        "no exact histogram looks sketched": [
            r.name for r in results if "total_unknown" in r.inferred.findings
        ],
        "the plain diploids are ok as diploids": [
            name for name in DIPLOIDS if not by_name[name].ok or by_name[name].inferred.ploidy != 2
        ],
        "the lichen is not ok": ok_but(lambda r: r.name == MIXTURE),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder / "field"
    if not (folder / "spectra.tsv").exists():
        parser.error(f"{folder} has no spectra.tsv")
    results = profile_all(folder)
    header = [
        "spectrum",
        "species",
        "status",
        "ploidy (known)",
        "size",
        "over the reference",
        "heterozygosity",
        "findings",
    ]
    print_table(header, map(_row, results))
    met = [check(target, f"missed by {names}", not names) for target, names in misses(results).items()]
    ok = sum(result.ok for result in results)
    met.append(check(f"at least {FEWEST_OK} are ok", f"{ok} of {len(results)}", ok >= FEWEST_OK))
    return 0 if all(met) else 1


def _row(result: FieldResult) -> list[str]:
    profile = result.inferred
    return [
        result.name,
        f"*{result.facts['species']}*",
        profile.status,
        f"{profile.ploidy} ({result.facts['ploidy'] or 'none'})",
        bases(profile.genome_size) if profile.genome_size else "",
        f"{result.size_ratio:.2f}" if result.size_ratio else "",
        f"{profile.heterozygosity:.2%}" if profile.heterozygosity else "",
        ", ".join(f"`{code}`" for code in profile.findings),
    ]


if __name__ == "__main__":
    sys.exit(main())
