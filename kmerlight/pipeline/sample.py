"""One sample, from its reads to its genome profile and its best k."""

import contextlib
import dataclasses
import os
from collections.abc import Iterable, Sequence

from kmerlight.errors import warn
from kmerlight.genome.evidence import SampleEvidence
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.choice import DEFAULT_KS
from kmerlight.kchoice.refinement import LARGEST_REFINED_K, refine_ks
from kmerlight.pipeline.estimates import SampleCounts, estimate_inputs, estimate_states
from kmerlight.pipeline.fits import fit_histograms, weigh_sample
from kmerlight.pipeline.passes import sketch_reads, sketch_spool
from kmerlight.pipeline.processes import process_map
from kmerlight.pipeline.results import SampleResult, conclude, file_findings
from kmerlight.pipeline.settings import (
    ANY_K,
    PathLike,
    RunSettings,
    checked_ks,
    checked_ploidy,
    default_threads,
    path_list,
    sketch_options,
)
from kmerlight.pipeline.spool import Spool, open_spool
from kmerlight.reads.inputs import display_name
from kmerlight.reads.lists import expand_lists
from kmerlight.sketch.sketch_file import is_sketch_file


def choose_k(
    inputs: Iterable[PathLike] | PathLike,
    *,
    k: int | str | Iterable[int] | None = None,
    ploidy: int | str | None = None,
    one_pass: bool = False,
    evidence: bool = True,
    estimator: str = "pooled",
    threads: int | None = None,
    engine: str = "auto",
    cram_reference: PathLike | None = None,
    counters: int | None = None,
    instances: int | None = None,
    seed: int | None = None,
    canonical: bool | None = None,
    accuracy: tuple[float, float, float] | None = None,
) -> SampleResult:
    """Profile a sample's genome and choose the k to assemble it with, as `kmerlight choose-k` does.

    `inputs` are read files, lists of them or sketches, which all count as one sample. The keywords are the
    command's options, with its defaults. Without `k` it sweeps 21 to 121 by 10 and then looks near the best.
    Nothing is written until the result's `write` is called.
    """
    settings = RunSettings(
        ks=checked_ks(k),
        ploidy=checked_ploidy(ploidy),
        second_pass=range(0) if one_pass or k is not None else ANY_K,
        evidence=evidence,
        estimator=estimator,
        threads=default_threads() if threads is None else threads,
        engine=engine,
        cram_reference=cram_reference,
        sketch_options=sketch_options(
            accuracy, counters=counters, instances=instances, seed=seed, canonical=canonical
        ),
    )
    return analyse_sample(path_list(inputs), settings)


def analyse_sample(inputs: Sequence[str], settings: RunSettings) -> SampleResult:
    """The sweep, then a second pass for one k near the best."""
    paths = expand_lists(inputs)
    if any(map(is_sketch_file, paths)):
        settings = dataclasses.replace(settings, second_pass=range(0))
    else:
        settings = dataclasses.replace(settings, ks=settings.ks or DEFAULT_KS)
    readable_again = all(path != "-" and os.path.isfile(path) for path in paths)
    with contextlib.ExitStack() as stack:
        spool = None
        if settings.second_pass and readable_again and settings.engine != "reference":
            spool = open_spool(paths, overlap=max(*settings.ks, LARGEST_REFINED_K) - 1)
        if spool:
            stack.callback(spool.close)
        counts = estimate_inputs(paths, settings, spool)
        weighed = _weigh(counts, settings)
        fits = fit_histograms(counts.histograms, settings, weighed)
        if nearby := [k for k in refine_ks([fit.profile for fit in fits]) if k in settings.second_pass]:
            if readable_again:
                fits += fit_histograms(_second_pass(paths, nearby, settings, spool), settings, weighed)
            else:
                warn("a pipe can be read only once, so there is no second pass near the best k.")
    evidence = counts.evidence
    findings = (
        file_findings(counts.files, evidence.extracts, evidence.library) if evidence and counts.files else []
    )
    return conclude(os.path.basename(display_name(inputs[0])), fits, findings, evidence, settings.threads)


def _weigh(counts: SampleCounts, settings: RunSettings) -> SampleEvidence:
    """Weighing can use only one core, so a second meanwhile loads what the page is drawn with."""
    if settings.threads == 1:
        return weigh_sample(counts.histograms, counts.evidence, settings.ploidy)
    with process_map(1) as mapped:
        weighing = mapped(weigh_sample, [counts.histograms], [counts.evidence], [settings.ploidy])
        from kmerlight.report.sample import prepare_drawing

        prepare_drawing()
        return next(weighing)


def _second_pass(
    paths: Sequence[str], ks: Sequence[int], settings: RunSettings, spool: Spool | None
) -> list[Histogram]:
    settings = dataclasses.replace(settings, ks=tuple(ks), evidence=False)
    states = sketch_spool(spool, settings) if spool and spool.complete else sketch_reads(paths, settings)[0]
    return estimate_states(states, settings)
