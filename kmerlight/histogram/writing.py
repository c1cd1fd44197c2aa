"""A histogram as the files k21.hist and k21.json."""

import json
from pathlib import Path

import numpy as np

from kmerlight.histogram.histogram import Histogram


def histogram_files(histogram: Histogram, folder: Path) -> dict[Path, str]:
    """The text of both files by path, ready for `write_files`."""
    counts = np.rint(histogram.counts).astype(np.int64)
    bins = zip(histogram.multiplicities.tolist(), counts.tolist(), strict=True)
    summary = {
        "k": histogram.k,
        "total_kmers": histogram.total_kmers,
        "distinct_kmers": round(histogram.distinct_kmers),
        "distinct_kmers_se": round(histogram.distinct_kmers_se, 2),
        "sampling_rate": float(f"{histogram.sampling_rate:.9g}"),
        "reads": histogram.reads,
        "bases": histogram.bases,
        "settings": histogram.settings,
        "standard_errors": np.round(histogram.standard_errors, 2).tolist(),  # one a line of the .hist
    }
    fields = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in summary.items())
    return {
        folder / f"k{histogram.k}.hist": "".join(f"{i} {count}\n" for i, count in bins),
        folder / f"k{histogram.k}.json": f"{{\n{fields}\n}}\n",
    }
