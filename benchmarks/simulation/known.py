"""A simulated sample with its truth, and the result that is expected of it."""

from dataclasses import dataclass, field

from benchmarks.simulation.files import Sequences
from kmerlight import GenomeProfile

SIZE_TOLERANCE, HETEROZYGOSITY_TOLERANCE = 0.03, 0.2
# How far a further figure may be off: as a share of its truth, or else outright.
TOLERANCES = {
    "base_coverage": (0.05, 0),
    "error_rate": (0.2, 0),
    "foreign_share": (0.2, 0.003),
    "minor_share": (0, 0.03),
    "unpaired_length": (0.1, 0),
}
ACCUSATIONS = "other_organism", "mixed_sample", "files_differ"


@dataclass(frozen=True, eq=False)
class KnownSample:
    files: dict[str, Sequences]
    size: float | None  # the mean of the haplotypes, with a plasmid or an organelle once; None if no genome
    ploidy: int | None
    heterozygosity: float | None = None
    must_be_ok: bool = True  # or else any other status will do, with any figures
    clean: bool = False  # it may get no finding at all
    more: dict[str, float] = field(default_factory=dict)  # further fields of its profile, whatever the status
    findings: tuple[str, ...] = ()  # that it must get; no other of the ACCUSATIONS is allowed
    says: str = ""  # words that its reason or its warnings must hold
    given_ploidy: int | None = None
    right_figures: bool = False  # its size, ploidy and heterozygosity must be right, whatever the status
    widest_interval: float | None = None  # high over low. With this, the interval's truth replaces the size's

    def errors(self, profile: GenomeProfile) -> tuple[float | None, float | None]:
        """Return the relative errors of the size and of the heterozygosity, where those have a truth."""
        return (
            self.size and (profile.genome_size or 0) / self.size - 1,
            self.heterozygosity and (profile.heterozygosity or 0) / self.heterozygosity - 1,
        )

    def faults(self, profile: GenomeProfile) -> list[str]:
        """Return all that is wrong with a profile of this sample."""
        is_ok, (size_error, rate_error) = profile.status == "ok", self.errors(profile)
        low, high = profile.genome_size_low or 0, profile.genome_size_high or 0
        judged = is_ok or self.right_figures
        unwanted = profile.findings if self.clean else set(ACCUSATIONS) & set(profile.findings)
        checks = {
            profile.status: is_ok == bool(self.size) if self.must_be_ok or not self.size else True,
            f"ploidy {profile.ploidy}": not judged or self.ploidy in (None, profile.ploidy),
            f"heterozygosity {rate_error or 0:+.0%}": (
                not judged or abs(rate_error or 0) <= HETEROZYGOSITY_TOLERANCE
            ),
            f"no word of {self.says!r}": self.says in " ".join([profile.reason, *profile.warnings]),
            **{f"no {code}": code in profile.findings for code in self.findings},
            **{code: code in self.findings for code in unwanted},
        }
        if self.widest_interval:
            held = low <= (self.size or 0) <= high <= self.widest_interval * low
            checks[f"an interval of {low:,} to {high:,} for {self.size:,.0f}"] = held
        else:
            checks[f"size {size_error or 0:+.1%}"] = not judged or abs(size_error or 0) <= SIZE_TOLERANCE
        for name, truth in self.more.items():
            found, (relative, outright) = getattr(profile, name, None), TOLERANCES[name]
            close = found is not None and round(abs(found - truth), 6) <= max(relative * truth, outright)
            checks[f"{name} {found} for {truth:.3g}"] = close
        return [fault for fault, passed in checks.items() if not passed]
