"""One sample, from its reads to its genome profile and its best k."""

import dataclasses
import functools
import importlib
import os
import sys
from collections.abc import Iterable, Sequence

from kmerlight.errors import UsageError, warn
from kmerlight.kchoice.rule import refine_ks
from kmerlight.kchoice.sweep import DEFAULT_KS, LIGHT_KS
from kmerlight.pipeline.count import count, estimate_states, with_histograms
from kmerlight.pipeline.expected_genome import expected_sites
from kmerlight.pipeline.passes import sketch_reads
from kmerlight.pipeline.processes import in_child
from kmerlight.pipeline.progress import doing
from kmerlight.pipeline.sample_result import SampleResult, conclude
from kmerlight.pipeline.settings import RunSettings, path_list, settings_from
from kmerlight.reads.inputs import display_name
from kmerlight.reads.lists import expand_lists
from kmerlight.reads.mates import layouts_of
from kmerlight.sketch.sketch_file import is_sketch_file
from kmerlight.text import PathLike

FITTING = "kmerlight.pipeline.fit"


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
    min_coverage: float | str | None = None,
    max_contamination: float | str | None = None,
    expected_size: float | str | tuple[float, float] | None = None,
    expected_genome: PathLike | None = None,
    negative_control: bool = False,
) -> SampleResult:
    """Profile a sample's genome and choose the k to assemble it with, as `kmerlight choose-k` does.

    `inputs` are read files, lists of them or sketches, which all count as one sample. The keywords are the
    command's options, with its defaults. Without `k` it sweeps 21 to 121 by 10, and perhaps one more.
    Nothing is written until the result's `write` is called.
    """
    sketch = {
        "counters": counters,
        "instances": instances,
        "seed": seed,
        "canonical": canonical,
        "accuracy": accuracy,
    }
    reading = {"threads": threads, "engine": engine, "cram_reference": cram_reference}
    limits = {
        "min_coverage": min_coverage,
        "max_contamination": max_contamination,
        "expected_size": expected_size,
        "expected_genome": expected_genome and os.fspath(expected_genome),
        "negative_control": negative_control,
    }
    settings = settings_from(
        ks=k,
        ploidy=ploidy,
        one_pass=one_pass,
        evidence=evidence,
        estimator=estimator,
        **reading,
        **sketch,
        **limits,
    )
    return analyse_sample(path_list(inputs), settings)


def analyse_sample(inputs: Sequence[str], settings: RunSettings) -> SampleResult:
    """Count and fit the sweep of k, make a second pass if one more k could change the advice, and choose."""
    paths, expected = expand_lists(inputs), None
    if genome := settings.limits.expected_genome:  # first, so that a wrong path does not cost the whole run
        if not settings.evidence:
            raise UsageError("the expected genome is compared with the sampled sites, so drop --no-evidence.")
        expected = expected_sites(genome, settings)
    if any(map(is_sketch_file, paths)):
        settings = dataclasses.replace(settings, second_pass=range(0))
    elif not settings.ks:
        light_ks = () if "counters" in settings.sketch_options else LIGHT_KS
        settings = dataclasses.replace(settings, ks=DEFAULT_KS, light_ks=light_ks, own_sweep=True)
    are_files = all(path != "-" and os.path.isfile(path) for path in paths)
    counting = functools.partial(count, paths, settings)
    has_much_to_load = settings.threads > 1 and are_files and FITTING not in sys.modules
    record = in_child(counting, _load_later_steps) if has_much_to_load else counting()
    from kmerlight.pipeline.fit import fit

    with doing("fitting the genome"):
        record = fit(record, settings)
    nearby = refine_ks(list(record.profiles.values()), record.facts.genome)
    if nearby := [k for k in nearby if k in settings.second_pass]:
        if are_files:
            again = dataclasses.replace(settings, ks=tuple(nearby), evidence=False)
            histograms = estimate_states(sketch_reads(paths, again)[0], again)
            with doing("fitting the genome"):
                record = fit(with_histograms(record, histograms), settings)
        else:
            warn("a pipe can be read only once, so there is no second pass near the best k.")
    layouts = () if any(map(is_sketch_file, paths)) else layouts_of(paths, settings.cram_reference)
    facts = dataclasses.replace(record.facts, layouts=layouts)
    record = dataclasses.replace(record, facts=facts, inputs=(*inputs, *paths, *filter(None, [genome])))
    return conclude(os.path.basename(display_name(inputs[0])), record, settings, expected)


def _load_later_steps() -> None:
    """Import scipy and matplotlib. That takes a fifth of a bacterium's run, so it goes beside the count."""
    from kmerlight.report.sample_page import prepare_drawing

    importlib.import_module(FITTING)
    prepare_drawing()
