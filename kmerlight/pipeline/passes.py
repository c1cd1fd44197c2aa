"""One pass over the reads, and the files that store its sketches."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path

from kmerlight.errors import warn
from kmerlight.evidence.evidence import Evidence
from kmerlight.evidence.evidence_files import EXTRACT_FILE, evidence_files
from kmerlight.evidence.sampler import Sampler
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.sweep import DEFAULT_KS
from kmerlight.outputs import Content
from kmerlight.pipeline.progress import reading, say_compiling
from kmerlight.pipeline.settings import RunSettings
from kmerlight.reads.inputs import display_name
from kmerlight.sites.sites_file import encode_sites
from kmerlight.sketch.feeding import feed_files, resolve_engine
from kmerlight.sketch.sketch_file import encode
from kmerlight.sketch.state import State


def sketch_reads(paths: Sequence[str], settings: RunSettings) -> tuple[list[State], Evidence | None]:
    """Return a sketch for each k, and the sampled sites and reads if the settings ask for them."""
    engine = resolve_engine(settings.engine)
    # Sites are counted on both strands together, so their depths would not fit stranded k-mers.
    names = list(map(display_name, paths))
    sampler = Sampler(names, engine) if settings.evidence and settings.sketch.canonical else None
    with reading(paths) as progress:
        states = feed_files(
            paths,
            settings.ks,
            settings.sketch,
            engine=engine,
            light=settings.light_ks,
            threads=settings.threads,
            cram_reference=settings.cram_reference,
            progress=progress,
            consumers=[sampler] if sampler else [],
            on_compile=say_compiling,
        )
    return states, sampler.finish() if sampler else None


def stored_sketches(paths: Sequence[str], folder: Path, settings: RunSettings) -> dict[Path, Content]:
    """Sketch the reads, and return the files of the sketches and the evidence by path."""
    states, evidence = sketch_reads(paths, settings)
    warn_of_empty(states, settings)
    files = state_files(states, evidence and with_files_checked(evidence), folder)
    if evidence and len(paths) == 1:
        files[folder / EXTRACT_FILE] = encode_sites(*evidence.extracts.values())
    return files


def state_files(
    states: Sequence[State], evidence: Evidence | None, folder: Path, compact: bool = False
) -> dict[Path, Content]:
    """Return the files of the sketches, and of the evidence of the same pass, by path."""
    checksums: list[str] = []

    def content(state: State) -> Iterator[bytes]:
        for piece in encode(state, compact):
            yield piece
        checksums.append(piece.hex())

    files: dict[Path, Content] = {folder / f"k{state.k}.sketch": content(state) for state in states}
    return files | (evidence_files(folder, evidence, checksums) if evidence else {})


def with_files_checked(evidence: Evidence) -> Evidence:
    """Return the evidence with a finding added, if any of its files does not belong with the rest."""
    if len(evidence.extracts) < 2:
        return evidence
    from kmerlight.compare.stray_files import file_findings

    findings = file_findings(evidence.extracts, evidence.library)
    return dataclasses.replace(evidence, findings=(*evidence.findings, *findings))


def warn_of_empty(results: Sequence[State] | Sequence[Histogram], settings: RunSettings) -> None:
    """Warn of any k with no k-mers. The default sweep may pass the length of short reads without one."""
    empty = [result.k for result in results if not result.total_kmers]
    if not empty or (settings.own_sweep and DEFAULT_KS[0] not in empty):
        return
    ks = ", ".join(map(str, empty))
    reads, bases = results[0].reads, results[0].bases
    if reads and bases:
        why = f"no read has that many A, C, G or T in a row (the mean read has {bases / reads:.0f} bases)"
    else:
        why = "the input holds no sequence"
    warn(f"the histogram is empty for k = {ks}: {why}.")
