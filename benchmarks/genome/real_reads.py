"""The whole job on published reads, with the ploidy inferred. Each set must give its expected result.

That is `ok`, with the right figures; a `size` of any status whose interval holds the truth; `honest`, which
is right or else not ok; or `not ok`.
"""

import sys
from pathlib import Path

from benchmarks.baselines import check_cases
from benchmarks.common import print_table
from benchmarks.public.folder import gathered, table
from benchmarks.simulation.known import HETEROZYGOSITY_TOLERANCE, SIZE_TOLERANCE
from kmerlight import GenomeProfile, choose_k

INTERVAL_SLACK = 0.05
NONE_HAS = {"files_differ", "restriction_sites", "mixed_sample"}


def files_of(name: str) -> list[Path] | None:
    paths = [gathered(row["file"]) for row in table("files.tsv") if row["file"].startswith(f"reads/{name}/")]
    return list(filter(None, paths)) if all(paths) else None


def is_expected(facts: dict[str, str], profile: GenomeProfile) -> bool:
    details = {finding.code: finding.values for finding in profile.finding_details}
    kits = details["adapters"]["kits"] if "adapters" in details else []
    if NONE_HAS & set(details) or bool(kits) != bool(facts["adapter"]):
        return False
    if not all(kit.startswith(facts["adapter"]) for kit in kits):
        return False
    ok = profile.status == "ok"
    if facts["expected"] == "not ok":
        return not ok
    size, rate = int(facts["genome_size"]), float(facts["heterozygosity"] or 0)
    right = (
        abs((profile.genome_size or 0) / size - 1) <= SIZE_TOLERANCE
        and profile.ploidy == int(facts["ploidy"])
        and (not rate or abs((profile.heterozygosity or 0) / rate - 1) <= HETEROZYGOSITY_TOLERANCE)
    )
    low, high = profile.genome_size_low or 0, profile.genome_size_high or 0
    held = low * (1 - INTERVAL_SLACK) <= size <= high * (1 + INTERVAL_SLACK)
    return {"ok": ok and right, "size": held, "honest": right or not ok}[facts["expected"]]


def main() -> int:
    rows, faults = [], {}
    for facts in table("reads.tsv"):
        if not (files := files_of(facts["name"])):
            continue
        profile = choose_k(files, k=21).profiles[21]
        size = ""
        if facts["genome_size"] and profile.genome_size:
            kb = [
                f"{(each or 0) / 1e3:.1f}"
                for each in (profile.genome_size, profile.genome_size_low, profile.genome_size_high)
            ]
            size = "{} ({} to {})".format(*kb)
        truth = f"{int(facts['genome_size']) / 1e3:.1f}" if facts["genome_size"] else ""
        codes = ", ".join(f"`{code}`" for code in profile.findings)
        rows.append([facts["name"], facts["what"], facts["expected"], profile.status, truth, size, codes])
        faults[facts["name"]] = [] if is_expected(facts, profile) else ["not the expected result"]
    if rows:
        print_table(
            ["reads", "what they are", "expected", "status", "true size, kb", "ours", "findings"], rows
        )
    return 0 if check_cases("real_reads", faults) else 1


if __name__ == "__main__":
    sys.exit(main())
