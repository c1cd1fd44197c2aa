"""With which status each figure is shown. The doubts themselves come from the profile and the choice."""

from typing import TYPE_CHECKING

from kmerlight.findings.catalogue import BEST_K, ERROR_RATE, HETEROZYGOSITY, PLOIDY, SIZE
from kmerlight.findings.verdict import Status
from kmerlight.genome.genome_profile import GenomeProfile

if TYPE_CHECKING:
    from kmerlight.histogram.histogram import Histogram

# The figures that findings name, on which each field rests. Any other field rests on the genome's size.
RESTS_ON = {
    "ploidy": (PLOIDY,),
    "heterozygosity": (HETEROZYGOSITY,),
    "error_rate": (ERROR_RATE,),
    "kmer_coverage": (SIZE, PLOIDY),
    "base_coverage": (SIZE, PLOIDY),
    "unpaired_length": (SIZE, HETEROZYGOSITY),
    "foreign_length": (),  # it is the cause of a doubt
    "foreign_share": (),
    "technical_share": (),  # counted in the reads, not fitted
    "read_n50": (),
    "minor_share": (PLOIDY,),
    "coverage_cutoff": (BEST_K,),
    "gaps_per_megabase": (BEST_K,),
}
SHOWN_WITH = {
    "unpaired_sequence": ("unpaired_length", "genome_size_with_unpaired"),
    "other_organism": ("foreign_share", "foreign_length"),
    "mixed_sample": ("minor_share",),
    "adapters": ("technical_share",),
    "poly_g": ("technical_share",),
}


def field_status(profile: GenomeProfile, field: str) -> Status:
    if profile.status == "unreliable" and not set(RESTS_ON.get(field, [SIZE])) & set(profile.doubtful):
        return "ok"
    return profile.status


def notable_fields(profile: GenomeProfile) -> list[str]:
    """Return the fields that are shown only with a finding, for the findings that this sample has."""
    fields = [field for code in profile.findings for field in SHOWN_WITH.get(code, ())]
    return [field for field in dict.fromkeys(fields) if getattr(profile, field)]


def fewest_measurable(histogram: "Histogram") -> float:
    """Return the number of distinct k-mers under which this histogram cannot tell a count from 0.

    A sketch holds only some of the k-mers. Where it holds none of a class, that class may still have three
    times as many as one sampled k-mer stands for (the 95% bound of a Poisson count). Exact counts give 0.
    """
    from kmerlight.genome.spectrum.prepared import prepare

    unit = prepare(histogram, histogram.k or 0, None).sampling_unit
    return float(f"{3 * unit:.2g}") if unit > 1 else 0
