"""Grades an assembly against reads or their sketches."""

import contextlib
import dataclasses
import math
import os
from collections.abc import Sequence

from kmerlight.compare.assembly import GradingReads, grade_assembly
from kmerlight.compare.assembly_or_reads import is_assembly
from kmerlight.compare.union import SketchExtract
from kmerlight.errors import KmerlightError
from kmerlight.genome.inference import infer_genome
from kmerlight.genome.sample_genome import SampleGenome
from kmerlight.machine import usable_memory
from kmerlight.pipeline.assembly_survey import AssemblySurvey, survey_assembly
from kmerlight.pipeline.comparison_results import AssemblyGrade
from kmerlight.pipeline.comparisons import (
    Files,
    comparing_settings,
    files_and_settings,
    may_be_contigs,
    name_of,
    sketch_of,
)
from kmerlight.pipeline.count import stored_evidence
from kmerlight.pipeline.passes import sketch_reads, with_files_checked
from kmerlight.pipeline.progress import doing
from kmerlight.pipeline.settings import RunSettings, path_list
from kmerlight.reads.inputs import check_inputs, display_name
from kmerlight.sketch.engines.reference import readable_twice
from kmerlight.sketch.estimators import estimate
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.sketch_file import is_sketch_file
from kmerlight.text import PathLike

MOST_MEMORY, OTHER_MEMORY = 2.2e9, 4e8  # bytes: in all, and beside the counters
BYTES_PER_COUNTER = 150, 45  # as measured: for the reads, and for each haplotype
COUNTERS_PER_BASE = 6  # so many hold nearly all k-mers of a genome and of its reads' errors
FEWEST_COUNTERS = Settings.counters
GLANCE = {"counters": 2**14}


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
    ploidy: int | str | None = None,
) -> AssemblyGrade:
    """Return an assembly's QV, completeness and false duplication, as `kmerlight assess` does.

    `reads` are the read files of one sample, or their stored sketches. `assembly` is a FASTA or GFA file, or
    one for each haplotype.
    """
    options = {"counters": counters, "instances": instances, "seed": seed, "ploidy": ploidy}
    settings = comparing_settings(k, threads, engine, cram_reference, **options)
    return assess_inputs(path_list(reads), path_list(assembly), settings)


def assess_inputs(
    reads: Sequence[str], assemblies: Sequence[str], settings: RunSettings, genome: SampleGenome | None = None
) -> AssemblyGrade:
    """Grade the assemblies. `genome` is the sample's, if it has been inferred already."""
    (read_files, *haplotypes), settings = files_and_settings(
        [reads, *([path] for path in assemblies)], settings
    )
    check_inputs([path for files in (read_files, *haplotypes) for path in files])  # none may be given twice
    # The assemblies go first: they are quick, and a fault in one should not wait for the reads.
    with contextlib.ExitStack() as copies:
        haplotypes = [[copies.enter_context(readable_twice(path)) for path in each] for each in haplotypes]
        sequences = [path for each in haplotypes for path in each if not is_sketch_file(path)]
        survey = survey_assembly(sequences, settings.cram_reference) if sequences else None
        if reads[1:]:
            _refuse_assemblies([path for path in reads if path in read_files], survey, settings)
        if survey and "counters" not in settings.sketch_options:
            counters = _counters_for(survey.bases, len(haplotypes), settings.sketch.instances)
            settings = dataclasses.replace(
                settings, sketch_options=settings.sketch_options | {"counters": counters}
            )
        graded = [
            SketchExtract.of(display_name(name), sketch_of(files, settings))
            for name, files in zip(assemblies, haplotypes, strict=True)
        ]
    against = _grading_reads(name_of(reads), read_files, settings, genome)
    with doing("grading"):
        return AssemblyGrade(**vars(grade_assembly(against, graded, bool(survey and survey.is_compressed))))


def _grading_reads(
    name: str, paths: Sequence[str], settings: RunSettings, genome: SampleGenome | None
) -> GradingReads:
    stored = list(map(is_sketch_file, paths))
    if any(stored):
        state = sketch_of(paths, settings)
        evidence = stored_evidence(paths) if all(stored) and not genome else None
    else:
        (state,), evidence = sketch_reads(paths, dataclasses.replace(settings, evidence=True))
    evidence = evidence and with_files_checked(evidence)
    with doing("fitting the genome"):
        genome = genome or infer_genome(evidence or estimate(state, "pooled"), settings.ploidy)
        return GradingReads.of(name, state, genome, evidence.findings if evidence else ())


def _counters_for(bases: float, haplotypes: int, instances: int) -> int:
    """Return the size of the sketch for an assembly: as large as helps and as fits in memory."""
    for_reads, for_each = BYTES_PER_COUNTER
    room = (
        (min(MOST_MEMORY, usable_memory() / 2) - OTHER_MEMORY)
        / instances
        / (for_reads + for_each * haplotypes)
    )
    return 2 ** int(math.log2(max(min(room, 2 * COUNTERS_PER_BASE * bases), FEWEST_COUNTERS)))


def _refuse_assemblies(paths: Sequence[str], assembly: AssemblySurvey | None, settings: RunSettings) -> None:
    """Raise if one of these read files is an assembly, as after `--assembly hap*.fa`."""
    glance = dataclasses.replace(settings, sketch_options=GLANCE)
    for path in paths:
        small = os.path.isfile(path) and (not assembly or os.path.getsize(path) <= 10 * assembly.bases)
        if (
            small
            and may_be_contigs([path])
            and is_assembly(SketchExtract.of(path, sketch_of([path], glance)), True)
        ):
            raise KmerlightError(
                f"{path}: this looks like an assembly, but stands among the reads. Write --assembly before "
                "each haplotype. If it does hold reads, name the read files in a text file, and give that."
            )
