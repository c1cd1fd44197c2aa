"""The folder in which the workflow's `sketch` job hands the counts of a group of read files to `fit`."""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path

from kmerlight.evidence.evidence import Evidence, merge_evidence
from kmerlight.evidence.evidence_files import beside_sketch, load_evidence
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.reading import read_histogram
from kmerlight.histogram.writing import histogram_files
from kmerlight.outputs import Content
from kmerlight.pipeline.count import estimate_states, estimate_stored, new_record, warn_of_estimator
from kmerlight.pipeline.passes import sketch_reads, state_files
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.record import SampleFacts, SampleRecord
from kmerlight.pipeline.settings import RunSettings
from kmerlight.pipeline.work_folders import damaged, with_record
from kmerlight.reads.mates import layouts_of
from kmerlight.sites.sites_file import encode_sites, load_sites
from kmerlight.sketch.sketch_file import is_sketch_file


def group_files(
    paths: Sequence[str],
    settings: RunSettings,
    folder: Path,
    sketch_ks: Sequence[int],
    origins: Mapping[str, str],
) -> dict[Path, Content]:
    """Read the files, and return the folder's content: a sketch for `sketch_ks`, and a histogram for other k.

    A histogram is a thousand times smaller, and will do where nothing has to be merged with it.
    `origins` gives the place in storage of each local copy, which is gone when the user comes to assemble.
    """
    states, evidence = sketch_reads(paths, settings)
    files = state_files([state for state in states if state.k in sketch_ks], evidence, folder, compact=True)
    for histogram in estimate_states([state for state in states if state.k not in sketch_ks], settings):
        files |= histogram_files(histogram, folder)
    extracts = evidence.extracts if evidence else {}
    layouts = (each.moved(origins) for each in layouts_of(paths, settings.cram_reference))
    facts = SampleFacts(tuple(extracts), layouts=tuple(layouts))
    files |= {path: encode_sites(extracts[name]) for name, path in facts.extracts_in(folder).items()}
    return with_record(folder, files, dataclasses.asdict(facts))


def joined_groups(folders: Sequence[Path], settings: RunSettings) -> SampleRecord:
    """Return the record that one pass over the files of all these groups would start."""
    facts = [SampleFacts.load(folder) for folder in folders]
    evidence = None
    for folder, own in zip(folders, facts, strict=True) if settings.evidence else ():
        if not (part := _evidence_in(folder, own, settings.ks[0])):
            evidence = None
            break
        evidence = merge_evidence([evidence, part]) if evidence else part
    of_one_k = functools.partial(_histogram, folders, settings.estimator)
    threads = settings.threads if any(folders[0].glob("*.sketch")) else 1
    histograms = map_in_processes(of_one_k, settings.ks, threads)
    warn_of_estimator(settings.estimator, int(histograms[0].settings["instances"]))
    record = new_record(histograms, evidence, settings)
    layouts = tuple(sorted((each for own in facts for each in own.layouts), key=lambda each: each.path))
    return dataclasses.replace(record, facts=dataclasses.replace(record.facts, layouts=layouts))


def require_sketches(paths: Sequence[str]) -> None:
    """Raise if one of these is no sketch. An emptied one would otherwise pass for a file of no reads."""
    if broken := [path for path in paths if not is_sketch_file(path)]:
        raise damaged(Path(broken[0]))


def _histogram(folders: Sequence[Path], estimator: str, k: int) -> Histogram:
    if len(folders) == 1 and (path := folders[0] / f"k{k}.hist").exists():
        return read_histogram(path, k)
    sketches = [str(folder / f"k{k}.sketch") for folder in folders]
    require_sketches(sketches)
    return estimate_stored(sketches, estimator)


def _evidence_in(folder: Path, facts: SampleFacts, k: int) -> Evidence | None:
    if not facts.files:  # an earlier version wrote the folder, and named it after its one file
        sketch = folder / f"k{k}.sketch"
        return beside_sketch(sketch, folder.name) if is_sketch_file(sketch) else None
    extracts = {name: load_sites(path) for name, path in facts.extracts_in(folder).items()}
    evidence = load_evidence(folder)
    return evidence and dataclasses.replace(evidence, extracts=extracts)
