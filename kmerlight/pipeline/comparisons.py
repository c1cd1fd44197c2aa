"""Compares samples, given as reads, assemblies or stored sketches."""

import dataclasses
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from kmerlight.compare.likeness import Origin, compare_sketches
from kmerlight.compare.thresholds import SHORT_READ
from kmerlight.errors import KmerlightError, UsageError
from kmerlight.pipeline.comparison_results import Comparison
from kmerlight.pipeline.passes import sketch_reads
from kmerlight.pipeline.settings import COMPARED_K, RunSettings, path_list, settings_from
from kmerlight.reads.batch import READ_START, Batch
from kmerlight.reads.files import scan_files
from kmerlight.reads.formats import Format, format_of
from kmerlight.reads.inputs import check_inputs, display_name
from kmerlight.reads.lists import expand_lists
from kmerlight.sketch.merging import group_by_k, merge_files, settings_of_sketches
from kmerlight.sketch.settings import MAX_K, whole_number
from kmerlight.sketch.sketch_file import is_sketch_file
from kmerlight.sketch.state import State
from kmerlight.text import PathLike

Files = Iterable[PathLike] | PathLike
FIRST_RECORDS = 20_000


def compare_samples(
    samples: Iterable[Files] | Mapping[str, Files],
    *,
    k: int | None = None,
    threads: int | None = None,
    engine: str = "auto",
    cram_reference: PathLike | None = None,
    counters: int | None = None,
    instances: int | None = None,
    seed: int | None = None,
    is_assembly: Sequence[bool | None] | None = None,
) -> Comparison:
    """Return how alike each pair of samples is, as `kmerlight compare` tells it.

    A sample is a file of reads, an assembly, a stored sketch, or a list of such files. Give a dict to name
    the samples. Reads are sketched with the k and the settings of any stored sketch among the samples, and
    otherwise at k = 21. `is_assembly` may say for each sample whether it is one, or None to find that out.
    """
    if isinstance(samples, str | os.PathLike):
        raise UsageError("give at least two samples to compare.")
    settings = comparing_settings(
        k, threads, engine, cram_reference, counters=counters, instances=instances, seed=seed
    )
    names = list(map(str, samples)) if isinstance(samples, Mapping) else []
    paths = [path_list(sample) for sample in (samples.values() if isinstance(samples, Mapping) else samples)]
    if is_assembly is not None and len(is_assembly) != len(paths):
        raise UsageError("is_assembly needs one True, False or None for each sample.")
    return compare_inputs(paths, settings, is_assembly or (), names)


def compare_inputs(
    samples: Sequence[Sequence[str]],
    settings: RunSettings,
    are_assemblies: Sequence[bool | None] = (),
    names: Sequence[str] = (),
) -> Comparison:
    """Compare the samples. `are_assemblies` has the user's True, False or None for each."""
    files, settings = files_and_settings(samples, settings)
    said = are_assemblies or [None] * len(files)
    origins = [Origin(word, may_be_contigs(paths)) for word, paths in zip(said, files, strict=True)]
    sketches = (sketch_of(each, settings) for each in files)
    return Comparison(**vars(compare_sketches(names or list(map(name_of, samples)), sketches, origins)))


def may_be_contigs(paths: Sequence[str]) -> bool | None:
    """Return whether all are FASTA or GFA, with a record that is no short read.

    None for a sketch or a pipe.
    """
    formats = set(map(format_of, paths))
    if None in formats:
        return None
    runs = [0]

    def measure(batch: Batch) -> None:
        runs.append(int(np.diff(np.flatnonzero(np.r_[True, batch.codes == READ_START, True])).max()) - 1)

    if formats <= {Format.FASTA, Format.GFA}:
        with warnings.catch_warnings(action="ignore"):  # the pass itself gives them
            scan_files(paths[:1], measure, overlap=0, max_reads=FIRST_RECORDS)
    return max(runs) > SHORT_READ


def comparing_settings(
    k: int | None,
    threads: int | None,
    engine: str,
    cram_reference: PathLike | None,
    **options: int | str | None,
) -> RunSettings:
    ks = None if k is None else whole_number("k", k, 1, MAX_K)
    return settings_from(ks=ks, threads=threads, engine=engine, cram_reference=cram_reference, **options)


def files_and_settings(
    samples: Sequence[Sequence[str]], settings: RunSettings
) -> tuple[list[list[str]], RunSettings]:
    """Check that each sample's files exist, and return them with settings that fit any stored sketches."""
    files = [expand_lists(sample) for sample in samples]
    for paths in files:
        check_inputs(paths)
    stored = group_by_k([path for paths in files for path in paths if is_sketch_file(path)])
    if not stored:
        return files, dataclasses.replace(settings, ks=settings.ks or (COMPARED_K,))
    if len(stored) > 1:
        (k, (first, *_)), (other_k, (other, *_)) = list(stored.items())[:2]
        raise KmerlightError(
            f"{other}: made with k = {other_k}, but {first} with k = {k}. Give sketches of one k."
        )
    ks = settings.ks or tuple(stored)
    sketch = settings_of_sketches(stored, ks, settings.sketch_options)
    return files, dataclasses.replace(settings, ks=ks, sketch_options=vars(sketch))


def sketch_of(paths: Sequence[str], settings: RunSettings) -> State:
    sketches = [path for path in paths if is_sketch_file(path)]
    reads = [path for path in paths if path not in sketches]
    state = sketch_reads(reads, settings)[0][0] if reads else merge_files(sketches)
    if reads and sketches:
        state.merge(merge_files(sketches))
    return state


def name_of(paths: Sequence[str]) -> str:
    return display_name(paths[0]) + (f" and {len(paths) - 1} more" if paths[1:] else "")
