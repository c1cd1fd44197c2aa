"""The genome that a lab expects a sample to be, as a sample of its sites."""

import dataclasses

from kmerlight.errors import KmerlightError
from kmerlight.pipeline.passes import sketch_reads
from kmerlight.pipeline.settings import RunSettings
from kmerlight.sites.hashing import SITE_LENGTH
from kmerlight.sites.site_sample import EXTRACT_CAPACITY, SiteSample
from kmerlight.sketch.settings import MIN_COUNTERS


def expected_sites(path: str, settings: RunSettings) -> SiteSample:
    """Read the FASTA file once. The pass needs a sketch, which is the smallest there is."""
    options = {"counters": MIN_COUNTERS}
    own = dataclasses.replace(settings, ks=(SITE_LENGTH,), evidence=True, sketch_options=options)
    evidence = sketch_reads([path], own)[1]
    if not (evidence and len(evidence.sites.entries)):
        raise KmerlightError(
            f"{path}: the expected genome holds no sequence. Give a FASTA file of the species."
        )
    return evidence.sites.thinned(EXTRACT_CAPACITY)
