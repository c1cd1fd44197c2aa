"""Where another counter's histogram was cut off. Counters pool the higher multiplicities, or drop them."""

from kmerlight.genome import thresholds
from kmerlight.histogram.histogram import Histogram


def find_cap(histogram: Histogram, sampling_unit: float) -> tuple[int | None, float]:
    """Return the multiplicity from which k-mers were pooled or dropped, if any, and how many were pooled."""
    multiplicities, counts = histogram.multiplicities, histogram.counts
    last = histogram.last_row or int(multiplicities[-1])
    if histogram.last_row_pools and histogram[last]:
        return last, histogram[last]
    if histogram.settings or len(counts) < 8 or last < 20:
        return None, 0.0

    def between(low: float, high: float) -> float:
        return float(counts[(multiplicities >= low * last) & (multiplicities < high * last)].sum())

    fewest = thresholds.FEWEST_AT_CAP * sampling_unit
    unbroken = last - multiplicities[-8] == 7
    usual_limit = any(n % 50 == 0 or (n >= 64 and n & (n - 1) == 0) for n in (last - 1, last, last + 1))
    if (unbroken or usual_limit) and histogram[last] >= max(3 * counts[-6:-1].max(), fewest):
        return last, histogram[last]
    # A whole histogram thins out to its end, where one that was cut off goes on as before.
    fifth, twentieth, hundredth = between(0.8, 1), between(0.95, 1), between(0.99, 1)
    goes_on = fifth >= fewest and twentieth >= fifth / 30 and hundredth + fewest >= twentieth / 30
    if (usual_limit and goes_on) or (unbroken and counts[-8:].min() >= 2 * fewest):
        return last + 1, 0.0
    return None, 0.0
