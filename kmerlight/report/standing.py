"""With which status each figure is shown. The doubts themselves come from the profile and the choice."""

from kmerlight.genome.findings import BEST_K, ERROR_RATE, FIGURES, HETEROZYGOSITY, PLOIDY, SIZE
from kmerlight.genome.results import GenomeProfile, Status
from kmerlight.kchoice.results import KChoice

# The figures that findings name, on which each field rests. Any other field rests on the genome's size.
RESTS_ON = {
    "ploidy": (PLOIDY,),
    "heterozygosity": (HETEROZYGOSITY,),
    "error_rate": (ERROR_RATE,),
    "kmer_coverage": (SIZE, PLOIDY),
    "base_coverage": (SIZE, PLOIDY),
    "unpaired_length": (SIZE, HETEROZYGOSITY),
    "foreign_length": (),  # it is the cause of a doubt
    "technical_share": (),  # counted in the reads, not fitted
    "coverage_cutoff": (BEST_K,),
    "gaps_per_megabase": (BEST_K,),
}
SHOWN_WITH = {
    "unpaired_sequence": ("unpaired_length", "genome_size_with_unpaired"),
    "other_organism": ("foreign_length",),
    "adapters": ("technical_share",),
    "poly_g": ("technical_share",),
}


def field_status(profile: GenomeProfile, field: str) -> Status:
    """An unreliable profile that names no figures, as in the first release's files, doubts them all."""
    if profile.status == "unreliable" and profile.doubtful:
        return "unreliable" if set(RESTS_ON.get(field, [SIZE])) & set(profile.doubtful) else "ok"
    return profile.status


def notable_fields(profile: GenomeProfile) -> list[str]:
    """The fields that most samples have nothing in, or only noise, and that this one has a finding for."""
    fields = [field for code in profile.findings for field in SHOWN_WITH.get(code, ())]
    return [field for field in dict.fromkeys(fields) if getattr(profile, field)]


def doubtful_figures(choice: KChoice) -> list[str]:
    """Those of a sample's figures that are not to be relied on."""
    profile = choice.profile
    genome = [name for name in FIGURES if name != BEST_K and profile and field_status(profile, name) != "ok"]
    return [*genome, BEST_K] if choice.status == "unreliable" else genome


def sample_status(choice: KChoice) -> Status:
    """`ok` only if both the k and the genome's figures are."""
    return "unreliable" if _only_genome_doubted(choice) else choice.status


def sample_reason(choice: KChoice) -> str:
    """The choice's reason, with the profile's where the doubt is there alone."""
    if choice.profile and _only_genome_doubted(choice) and choice.profile.reason not in choice.reason:
        return f"{choice.reason} {choice.profile.reason}"
    return choice.reason


def _only_genome_doubted(choice: KChoice) -> bool:
    return choice.status == "ok" and choice.profile is not None and choice.profile.status != "ok"
