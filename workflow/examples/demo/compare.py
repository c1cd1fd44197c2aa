"""Print what the workflow found for each of the demo's samples, beside the truth.

python workflow/examples/demo/compare.py results resources/demo/truth.tsv
"""

import csv
import sys
from pathlib import Path


def read_table(path: Path) -> dict[str, dict[str, str]]:
    with open(path, encoding="utf-8-sig", newline="") as table:
        return {row["sample"]: row for row in csv.DictReader(table, delimiter="\t")}


def compare(results: Path, truth_file: Path) -> None:
    truth = read_table(truth_file)
    line = "{:<12}{:<6}{:<12}{:>7}{:>14}{:>12}".format
    print("\n" + line("sample", "qc", "status", "best k", "genome size", "true size"))
    for sample, row in read_table(results / "summary.tsv").items():
        true_size = truth[sample]["genome_size"] if sample in truth else "NA"
        print(line(sample, row["qc"], row["status"], row["best_k"], row["genome_size"], true_size))
    print(f"\nReport: {(results / 'report.html').resolve()}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    compare(Path(sys.argv[1]), Path(sys.argv[2]))
