"""From the inputs of a sample, reads or sketches or both, to a histogram for each k."""

import dataclasses
import functools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from kmerlight.errors import UsageError, warn
from kmerlight.histogram.histogram import Histogram
from kmerlight.pipeline.evidence import beside_sketches
from kmerlight.pipeline.passes import sketch_reads, warn_of_empty
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.settings import RunSettings
from kmerlight.pipeline.spool import Spool
from kmerlight.reads.inputs import check_inputs
from kmerlight.sites.sampler import Evidence, merge_evidence
from kmerlight.sketch.estimators import estimate
from kmerlight.sketch.sketch_file import is_sketch_file
from kmerlight.sketch.state import State
from kmerlight.sketch.stored import group_by_k, merge_files, settings_of_sketches


@dataclass(frozen=True)
class SampleCounts:
    """All that is counted of a sample, before anything is fitted."""

    histograms: list[Histogram]  # in rising k
    evidence: Evidence | None = None
    files: Sequence[str] = ()  # in the order of the evidence's extracts, if each has one


def estimate_inputs(inputs: Sequence[str], settings: RunSettings, spool: Spool | None = None) -> SampleCounts:
    sketches = [path for path in inputs if is_sketch_file(path)]
    reads = [path for path in inputs if path not in sketches]
    stored = group_by_k(sketches)
    ks = settings.ks or tuple(stored)
    if not ks:
        check_inputs(reads)  # a mistyped sketch is the likelier mistake
        raise UsageError("give -k, such as -k 21. Only sketch files come with their own.")
    parts, evidence = stored.get(ks[0], []), None
    if stored:
        sketch = settings_of_sketches(stored, ks, settings.sketch_options)
        evidence = beside_sketches(parts) if settings.evidence else None
        settings = dataclasses.replace(settings, ks=ks, sketch_options=vars(sketch), evidence=bool(evidence))
    if settings.estimator == "paper" and settings.sketch.instances < 3:
        warn("the paper's estimator needs several instances to tame rare bins. Add --instances 7.")

    states, taken = sketch_reads(reads, settings, spool) if reads else ([], None)
    evidence = merge_evidence([evidence, taken]) if evidence and taken else evidence or taken
    if stored:  # these load one by one
        fresh = {state.k: state for state in states}
        histograms = [estimate(joined(stored[k], fresh.get(k)), settings.estimator) for k in ks]
    else:
        histograms = estimate_states(states, settings)
    warn_of_empty(histograms)
    if len({histogram.reads for histogram in histograms}) > 1:
        sizes = ", ".join(f"{histogram.reads} at k = {histogram.k}" for histogram in histograms)
        warn(f"the sketches do not hold the same reads for every k ({sizes}). Is one missing?")
    files = [*parts, *reads]
    return SampleCounts(
        histograms, evidence, files if evidence and len(evidence.extracts) == len(files) else ()
    )


def estimate_states(states: Sequence[State], settings: RunSettings) -> list[Histogram]:
    with ThreadPoolExecutor(settings.threads) as pool:
        return list(pool.map(functools.partial(estimate, estimator=settings.estimator), states))


def estimate_sketches(paths: Sequence[str], settings: RunSettings) -> SampleCounts:
    """As `estimate_inputs` for sketches alone, with as many k at once as there are threads."""
    groups = list(group_by_k(paths).values())
    of_one_k = functools.partial(_estimate_stored, estimator=settings.estimator)
    histograms = map_in_processes(of_one_k, groups, settings.threads)
    warn_of_empty(histograms)
    return SampleCounts(histograms, beside_sketches(groups[0]) if settings.evidence else None)


def _estimate_stored(paths: Sequence[str], estimator: str) -> Histogram:
    return estimate(merge_files(paths), estimator)


def joined(paths: Sequence[str], fresh: State | None) -> State:
    """Stored sketches of one k, with that of any reads given beside them."""
    state = merge_files(paths)
    if fresh:
        state.merge(fresh)
    return state
