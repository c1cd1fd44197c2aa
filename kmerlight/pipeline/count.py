"""The first step: a sample's inputs, reads or sketches or both, to a histogram for each k."""

import dataclasses
import functools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from kmerlight.errors import UsageError, warn
from kmerlight.evidence.evidence import Evidence, merge_evidence
from kmerlight.evidence.evidence_files import beside_sketch, sites_of_sketch
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.writing import as_written
from kmerlight.pipeline.passes import sketch_reads, warn_of_empty, with_files_checked
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.progress import doing
from kmerlight.pipeline.record import SampleFacts, SampleRecord
from kmerlight.pipeline.settings import RunSettings
from kmerlight.reads.inputs import check_inputs
from kmerlight.sketch.estimators import estimate
from kmerlight.sketch.merging import group_by_k, merge_files, settings_of_sketches
from kmerlight.sketch.sketch_file import is_sketch_file
from kmerlight.sketch.state import State


def count(inputs: Sequence[str], settings: RunSettings) -> SampleRecord:
    """Return a new record of the inputs."""
    sketches = [path for path in inputs if is_sketch_file(path)]
    reads = [path for path in inputs if path not in sketches]
    stored = group_by_k(sketches)
    ks = settings.ks or tuple(stored)
    if not ks:
        check_inputs(reads)  # a mistyped sketch is the likelier mistake
        raise UsageError("give -k, such as -k 21. Only sketch files come with their own.")
    evidence = None
    if stored:
        sketch = settings_of_sketches(stored, ks, settings.sketch_options)
        evidence = stored_evidence(stored[ks[0]]) if settings.evidence else None
        settings = dataclasses.replace(settings, ks=ks, sketch_options=vars(sketch), evidence=bool(evidence))
    warn_of_estimator(settings.estimator, settings.sketch.instances)

    if reads:
        states, taken = sketch_reads(reads, settings)
        evidence = merge_evidence([evidence, taken]) if evidence and taken else evidence or taken
        for state in states if stored else ():
            state.merge(merge_files(stored[state.k or 0]))
        with doing("estimating"):
            histograms = estimate_states(states, settings)
    else:
        of_one_k = functools.partial(estimate_stored, estimator=settings.estimator)
        histograms = map_in_processes(of_one_k, list(stored.values()), settings.threads)
    # So that `profile` finds the sites beside the sketches.
    only_sketches = not evidence and not reads and len(inputs) == len(ks)
    record = new_record(
        histograms, evidence, settings, sites_of_sketch(Path(inputs[0])) if only_sketches else ""
    )
    return dataclasses.replace(record, inputs=tuple(inputs))


def warn_of_estimator(estimator: str, instances: int) -> None:
    if estimator == "paper" and instances < 3:
        warn("the paper's estimator needs several instances to tame rare bins. Add --instances 7.")


def new_record(
    histograms: Sequence[Histogram],
    evidence: Evidence | None,
    settings: RunSettings,
    sites_checksum: str = "",
) -> SampleRecord:
    """Start a sample's record, and check its files against each other."""
    warn_of_empty(histograms, settings)
    if len({histogram.reads for histogram in histograms}) > 1:
        sizes = ", ".join(f"{histogram.reads} at k = {histogram.k}" for histogram in histograms)
        warn(f"the sketches do not hold the same reads for every k ({sizes}). Is one missing?")

    evidence = evidence and with_files_checked(evidence)
    facts = SampleFacts.of(evidence) if evidence else SampleFacts(sites_checksum=sites_checksum)
    return with_histograms(SampleRecord(facts, evidence), histograms)


def with_histograms(record: SampleRecord, histograms: Sequence[Histogram]) -> SampleRecord:
    """Return the record with these histograms, rounded as in their files so that `profile` fits the same."""
    tied = (
        dataclasses.replace(as_written(each), sites_checksum=record.facts.sites_checksum)
        for each in histograms
    )
    by_k = record.histograms | {each.k or 0: each for each in tied}
    return dataclasses.replace(record, histograms=dict(sorted(by_k.items())))


def estimate_states(states: Sequence[State], settings: RunSettings) -> list[Histogram]:
    with ThreadPoolExecutor(settings.threads) as pool:
        return list(pool.map(functools.partial(estimate, estimator=settings.estimator), states))


def estimate_stored(paths: Sequence[str], estimator: str) -> Histogram:
    return estimate(merge_files(paths), estimator)


def stored_evidence(sketches: Sequence[str]) -> Evidence | None:
    """Return the merged evidence of these sketches of one k, or None unless each has its own."""
    merged = None
    for path in sketches:
        if not (own := beside_sketch(Path(path), path)):
            return None
        merged = merge_evidence([merged, own]) if merged else own
    return merged
