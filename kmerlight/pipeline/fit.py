"""The second step: the sample's genome once, and then a profile for each k, in a process of its own."""

import dataclasses
import functools

from kmerlight.genome.inference import infer_genome
from kmerlight.genome.profiling import fit_profile
from kmerlight.kchoice.rule import distance_from_21
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.record import SampleRecord
from kmerlight.pipeline.settings import RunSettings


def fit(record: SampleRecord, settings: RunSettings) -> SampleRecord:
    """Return the record with a profile for each histogram."""
    facts = record.facts
    if not facts.genome:
        source = record.evidence or record.histograms[min(record.histograms, key=distance_from_21)]
        facts = dataclasses.replace(facts, genome=infer_genome(source, settings.ploidy))
    of_one_k = functools.partial(
        fit_profile, ploidy=settings.ploidy, genome=facts.genome, findings=facts.findings
    )
    waiting = [histogram for k, histogram in record.histograms.items() if k not in record.profiles]
    profiles = record.profiles | {
        each.k: each for each in map_in_processes(of_one_k, waiting, settings.threads)
    }
    return dataclasses.replace(record, facts=facts, profiles=dict(sorted(profiles.items())))
