"""A histogram as the files k21.hist and k21.json."""

import dataclasses
import json
from pathlib import Path

import numpy as np

from kmerlight.histogram.histogram import Histogram

SUMMARY_FIELDS = (
    "k",
    "total_kmers",
    "distinct_kmers",
    "distinct_kmers_se",
    "sampling_rate",
    "reads",
    "bases",
    "settings",
)


def as_written(histogram: Histogram) -> Histogram:
    """Return the histogram with its figures rounded as the files hold them."""
    return dataclasses.replace(
        histogram,
        counts=np.rint(histogram.counts),
        standard_errors=np.round(histogram.standard_errors, 2),
        distinct_kmers=round(histogram.distinct_kmers),
        distinct_kmers_se=round(histogram.distinct_kmers_se, 2),
        sampling_rate=float(f"{histogram.sampling_rate:.9g}"),
    )


def histogram_files(histogram: Histogram, folder: Path) -> dict[Path, str]:
    """Return the text of both files by path, ready for `write_files`."""
    histogram = as_written(histogram)
    bins = zip(histogram.multiplicities.tolist(), map(int, histogram.counts.tolist()), strict=True)
    summary = {name: getattr(histogram, name) for name in SUMMARY_FIELDS}
    summary["sites_checksum"] = histogram.sites_checksum or ""
    summary["standard_errors"] = histogram.standard_errors.tolist()  # one a line of the .hist
    fields = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in summary.items())
    return {
        folder / f"k{histogram.k}.hist": "".join(f"{i} {count}\n" for i, count in bins),
        folder / f"k{histogram.k}.json": f"{{\n{fields}\n}}\n",
    }


def every_bin(histogram: Histogram, highest: int, lead: str = "") -> str:
    """Return a row for each multiplicity from 1 to `highest`, zeros too, for readers that go by position."""
    counts = dict(zip(histogram.multiplicities.tolist(), histogram.counts.tolist(), strict=True))
    return "".join(f"{lead}{i}\t{round(counts.get(i, 0))}\n" for i in range(1, highest + 1))
