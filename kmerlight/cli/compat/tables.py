"""Histograms as the other tools lay them out."""

from kmerlight.histogram.histogram import Histogram


def every_bin(histogram: Histogram, highest: int, lead: str = "") -> str:
    """A row for each multiplicity from 1 to `highest`, zeros too, since their readers go by position."""
    counts = dict(zip(histogram.multiplicities.tolist(), histogram.counts.tolist(), strict=True))
    return "".join(f"{lead}{i}\t{round(counts.get(i, 0))}\n" for i in range(1, highest + 1))
