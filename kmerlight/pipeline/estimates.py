"""From the inputs of a sample, reads or sketches or both, to a histogram for each k."""

import functools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from kmerlight.errors import UsageError, warn
from kmerlight.histogram.histogram import Histogram
from kmerlight.pipeline.passes import sketch_reads, warn_of_empty
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.settings import RunSettings
from kmerlight.reads.inputs import check_inputs
from kmerlight.sketch.estimators import estimate
from kmerlight.sketch.sketch_file import is_sketch_file
from kmerlight.sketch.state import State
from kmerlight.sketch.stored import group_by_k, merge_files, settings_of_sketches


def estimate_inputs(inputs: Sequence[str], settings: RunSettings) -> list[Histogram]:
    sketches = [path for path in inputs if is_sketch_file(path)]
    reads = [path for path in inputs if path not in sketches]
    stored = group_by_k(sketches)
    ks = settings.ks or tuple(stored)
    if not ks:
        check_inputs(reads)  # a mistyped sketch is the likelier mistake
        raise UsageError("give -k, such as -k 21. Only sketch files come with their own.")
    sketch = settings_of_sketches(stored, ks, settings.sketch_options) if stored else settings.sketch
    if settings.estimator == "paper" and sketch.instances < 3:
        warn("the paper's estimator needs several instances to tame rare bins. Add --instances 7.")

    fresh = {state.k: state for state in sketch_reads(reads, ks, sketch, settings)} if reads else {}

    def histogram_of(k: int) -> Histogram:
        return estimate(_joined(stored[k], fresh.get(k)) if stored else fresh[k], settings.estimator)

    with ThreadPoolExecutor(1 if stored else settings.threads) as pool:  # stored sketches load one by one
        histograms = list(pool.map(histogram_of, ks))
    warn_of_empty(histograms)
    if len({histogram.reads for histogram in histograms}) > 1:
        sizes = ", ".join(f"{histogram.reads} at k = {histogram.k}" for histogram in histograms)
        warn(f"the sketches do not hold the same reads for every k ({sizes}). Is one missing?")
    return histograms


def estimate_sketches(paths: Sequence[str], settings: RunSettings) -> list[Histogram]:
    """As `estimate_inputs` for sketches alone, with as many k at once as there are threads."""
    of_one_k = functools.partial(_estimate_stored, estimator=settings.estimator)
    histograms = map_in_processes(of_one_k, list(group_by_k(paths).values()), settings.threads)
    warn_of_empty(histograms)
    return histograms


def _estimate_stored(paths: Sequence[str], estimator: str) -> Histogram:
    return estimate(merge_files(paths), estimator)


def _joined(paths: Sequence[str], fresh: State | None) -> State:
    state = merge_files(paths)
    if fresh:
        state.merge(fresh)
    return state
