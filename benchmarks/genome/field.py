"""Profiles of published spectra, with the ploidy inferred, against what is known."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

from benchmarks.baselines import BASELINES, skipped
from benchmarks.common import check, print_table
from benchmarks.public.folder import gathered, table
from kmerlight import GenomeProfile, profile_genome
from kmerlight.findings.phrases import bases

DIPLOIDS = "human_hifi", "bVidCha1", "Timema_cristinae", "Euphrasia_E040", "Euphrasia_E065"
MIXTURE = "Letharia_vulpina"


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


def profile_all() -> list[FieldResult]:
    results = []
    for facts in table("spectra.tsv"):
        if path := gathered(f"field/{facts['file']}"):
            name, k = path.name.split(".")[0].partition("_ERR")[0], int(facts["k"])
            given = profile_genome(path, k=k, ploidy=int(facts["ploidy"])) if facts["ploidy"] else None
            results.append(FieldResult(name, facts, profile_genome(path, k=k), given))
    return results


def misses(results: list[FieldResult]) -> dict[str, list[str]]:
    """For each target, the spectra that miss it."""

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
            r.name for r in results if r.name in DIPLOIDS and not (r.ok and r.inferred.ploidy == 2)
        ],
        "the lichen is not ok": ok_but(lambda r: r.name == MIXTURE),
        "each that the baseline has as ok still is": [
            r.name for r in results if not r.ok and r.name in BASELINES["field"]["ok"]
        ],
    }


def main() -> int:
    if not (results := profile_all()):
        return not skipped("field")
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
