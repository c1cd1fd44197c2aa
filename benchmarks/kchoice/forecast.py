"""The best k that a quarter of the reads forecasts, against that from all of them."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.common import check, print_table
from benchmarks.kchoice.read_sets import HELD_BACK, SHAPING, AnyReads
from kmerlight import choose_k


def forecast_and_outcome(reads: AnyReads) -> tuple[str, str, int | None, int | None] | None:
    if not reads.folder():
        return None
    with tempfile.TemporaryDirectory() as scratch:
        quarter = Path(scratch, "quarter.fq")
        lines = [line for path in reads.files() for line in path.read_text().splitlines(keepends=True)]
        quarter.write_text("".join(line for number, line in enumerate(lines) if number % 16 < 4))
        early = choose_k(quarter, threads=1, one_pass=True)
    forecast = next((row.best_k for row in early.forecast if row.times == 4), None)
    return reads.name, early.status, forecast, choose_k(reads.files(), threads=1).best_k


def main() -> int:
    with ProcessPoolExecutor() as pool:
        rows = list(filter(None, pool.map(forecast_and_outcome, [*SHAPING, *HELD_BACK])))
    print_table(["reads", "status of a quarter", "its forecast", "k from all"], rows)
    close = [abs(forecast - (outcome or 0)) <= 10 for _, _, forecast, outcome in rows if forecast]
    measured = f"{sum(close)} of {len(close)}; {len(rows) - len(close)} more got no forecast"
    return 0 if check("within 10 in nine of ten", measured, sum(close) >= 0.9 * len(close)) else 1


if __name__ == "__main__":
    sys.exit(main())
