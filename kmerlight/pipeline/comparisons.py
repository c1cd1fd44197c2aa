"""Reads, assemblies or stored sketches to their likeness, or to an assembly's grade."""

import dataclasses
import os
from collections.abc import Iterable, Sequence

from kmerlight.compare.assembly import grade_assembly
from kmerlight.compare.comparison import Comparison
from kmerlight.compare.grade import AssemblyGrade
from kmerlight.compare.likeness import compare_sketches
from kmerlight.errors import KmerlightError, UsageError
from kmerlight.pipeline.passes import sketch_reads
from kmerlight.pipeline.settings import COMPARED_K, RunSettings, path_list, settings_from
from kmerlight.reads.inputs import check_inputs, display_name
from kmerlight.reads.lists import expand_lists
from kmerlight.sketch.merging import group_by_k, merge_files, settings_of_sketches
from kmerlight.sketch.settings import MAX_K, whole_number
from kmerlight.sketch.sketch_file import is_sketch_file
from kmerlight.sketch.state import State
from kmerlight.text import PathLike

Files = Iterable[PathLike] | PathLike


def compare_samples(
    samples: Iterable[Files],
    *,
    k: int | None = None,
    threads: int | None = None,
    engine: str = "auto",
    cram_reference: PathLike | None = None,
    counters: int | None = None,
    instances: int | None = None,
    seed: int | None = None,
) -> Comparison:
    """How alike each pair of samples is, as `kmerlight compare` tells it.

    A sample is a file of reads, an assembly, a stored sketch, or a list of such files. Reads are sketched
    with the k and the settings of any stored sketch among the samples, and otherwise at k = 21.
    """
    if isinstance(samples, str | os.PathLike):
        raise UsageError("give at least two samples to compare.")
    settings = _settings(
        k, threads, engine, cram_reference, counters=counters, instances=instances, seed=seed
    )
    return compare_inputs([path_list(sample) for sample in samples], settings)


def assess_assembly(
    reads: Files,
    assembly: Files,
    *,
    k: int | None = None,
    threads: int | None = None,
    engine: str = "auto",
    cram_reference: PathLike | None = None,
    counters: int | None = None,
    instances: int | None = None,
    seed: int | None = None,
) -> AssemblyGrade:
    """An assembly's consensus quality, completeness and false duplication, as `kmerlight assess` tells them.

    `reads` are the read files of one sample, or their stored sketches. `assembly` is a FASTA file, or one
    for each haplotype.
    """
    settings = _settings(
        k, threads, engine, cram_reference, counters=counters, instances=instances, seed=seed
    )
    return assess_inputs(path_list(reads), path_list(assembly), settings)


def compare_inputs(samples: Sequence[Sequence[str]], settings: RunSettings) -> Comparison:
    files, settings = _prepared(samples, settings)
    return compare_sketches(list(map(_name, samples)), (_sketch_of(each, settings) for each in files))


def assess_inputs(reads: Sequence[str], assemblies: Sequence[str], settings: RunSettings) -> AssemblyGrade:
    (read_files, *haplotypes), settings = _prepared([reads, *([path] for path in assemblies)], settings)
    check_inputs([path for files in (read_files, *haplotypes) for path in files])  # none may be given twice
    # The assemblies go first: they are quick, and a fault in one should not wait for the reads.
    graded = [
        (display_name(name), _sketch_of(files, settings))
        for name, files in zip(assemblies, haplotypes, strict=True)
    ]
    return grade_assembly((_name(reads), _sketch_of(read_files, settings)), graded)


def _settings(
    k: int | None, threads: int | None, engine: str, cram_reference: PathLike | None, **options: int | None
) -> RunSettings:
    ks = None if k is None else whole_number("k", k, 1, MAX_K)
    return settings_from(ks=ks, threads=threads, engine=engine, cram_reference=cram_reference, **options)


def _prepared(samples: Sequence[Sequence[str]], settings: RunSettings) -> tuple[list[list[str]], RunSettings]:
    """Each sample's files, once all are seen to be there, and the settings that fit the stored sketches."""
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


def _sketch_of(paths: Sequence[str], settings: RunSettings) -> State:
    sketches = [path for path in paths if is_sketch_file(path)]
    reads = [path for path in paths if path not in sketches]
    state = sketch_reads(reads, settings)[0][0] if reads else merge_files(sketches)
    if reads and sketches:
        state.merge(merge_files(sketches))
    return state


def _name(paths: Sequence[str]) -> str:
    return display_name(paths[0]) + (f" and {len(paths) - 1} more" if paths[1:] else "")
