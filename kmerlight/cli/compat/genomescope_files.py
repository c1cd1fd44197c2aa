"""The text of GenomeScope's files. Pipelines pick their rows by label, and their columns by position."""

import argparse

from kmerlight.cli.compat.genomescope_terms import GenomeScopeTerms
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.version import __version__

UNKNOWN = -1  # what GenomeScope writes for each figure of a fit that failed
# Its columns for the kinds of variant site (aab, abc, ...), by ploidy. We measure only their sum.
# It stops at 6; the rest go on by its rule, a column for each way to split the haplotypes.
VARIANT_COLUMNS = {1: 0, 2: 1, 3: 2, 4: 4, 5: 6, 6: 10, 7: 14, 8: 21}


def summary(arguments: argparse.Namespace, profile: GenomeProfile, terms: GenomeScopeTerms | None) -> str:
    given = {
        "input file": arguments.input,
        "output directory": arguments.output,
        "p": arguments.ploidy,
        "k": profile.k,
        "name prefix": arguments.name_prefix,
        "initial kmercov estimate": arguments.coverage and f"{arguments.coverage:.12g}",
        "max_kmercov": arguments.max_kmercov and f"{arguments.max_kmercov:.12g}",
        "size interval": profile.genome_size
        and f"{profile.genome_size_low:,} to {profile.genome_size_high:,}",
    }
    lines = [
        f"GenomeScope version 2.0 layout, written by Kmerlight {__version__}",
        *(f"{name} = {value}" for name, value in given.items() if value),
        *(["TESTING set to TRUE"] if arguments.testing else []),
        *_warning(profile),
        "",
    ]
    for label, *values in [("property", "min", "max"), *_figures(arguments.ploidy, profile, terms)]:
        lines.append("  ".join([label.ljust(28), *(value.ljust(16) for value in values)]).rstrip())
    return "\n".join(lines) + "\n"


def model(ploidy: int, profile: GenomeProfile, terms: GenomeScopeTerms | None) -> str:
    """Return model.txt, as R prints a fit. Pipelines cut the `kmercov` row at its first single space."""
    if not terms:
        return "\n".join(["Failed to converge.", *_warning(profile)]) + "\n"
    rows = {
        "d": terms.duplicated,
        **({"r1": profile.heterozygosity} if ploidy == 2 else {}),
        "kmercov": profile.kmer_coverage,
        "bias": terms.bias,
        "length": terms.length,
    }
    lines = [
        "",
        f"Formula: that of Kmerlight {__version__}, restated in GenomeScope's terms",
        "",
        "Parameters:",
        "         Estimate Std. Error t value Pr(>|t|)",
        *(f"{name:7} {value:.3e} {'NA':>10} {'NA':>7} {'NA':>8}" for name, value in rows.items()),
        "---",
        *_warning(profile),
    ]
    return "\n".join(lines) + "\n"


def lookup_table(terms: GenomeScopeTerms) -> str:
    """Return Merfin's table: for a k-mer seen i times, its likeliest copy number and the chance of that."""
    return "".join(f"{chances.argmax()},{chances.max():.6g}\n" for chances in terms.copy_chances)


def testing_row(ploidy: int, profile: GenomeProfile, terms: GenomeScopeTerms | None) -> str:
    """Return d, the variant columns, the k-mer coverage, the bias, the genome's size and the topology."""
    if not terms:
        return "\t".join([str(UNKNOWN)] * (VARIANT_COLUMNS[ploidy] + 5)) + "\n"
    variants = [profile.heterozygosity] if ploidy == 2 else ["NA"] * VARIANT_COLUMNS[ploidy]
    row = [
        f"{terms.duplicated:.6g}",
        *variants,
        profile.kmer_coverage,
        f"{terms.bias:.6g}",
        profile.genome_size,
    ]
    return "\t".join(map(str, [*row, 0])) + "\n"


def verdict(profile: GenomeProfile, terms: GenomeScopeTerms | None) -> str:
    """Return the last line on standard output."""
    if not terms:
        return "Failed to converge."
    return (
        f"Model converged het:{profile.variant_site_rate or 0:.3g} kcov:{profile.kmer_coverage:.3g} "
        f"err:{UNKNOWN if profile.error_rate is None else profile.error_rate:.3g} "
        f"model fit:{terms.bias:.3g} len:{profile.genome_size}"
    )


def _warning(profile: GenomeProfile) -> list[str]:
    """Return the lines that warn of a bad status. The reason is left out: pipelines search for words."""
    return [] if profile.status == "ok" else [f"WARNING: the status is {profile.status}. See progress.txt."]


def _figures(ploidy: int, profile: GenomeProfile, terms: GenomeScopeTerms | None) -> list[tuple[str, ...]]:
    size, varied, same = profile.genome_size, profile.variant_site_rate, "a" * ploidy

    def shares(*values: float | None) -> list[str]:
        return [f"{100 * (UNKNOWN if value is None else value):.6g}%" for value in values]

    def lengths(part: int | None) -> list[str]:
        """Return the same length for both columns, since pipelines take either for the estimate."""
        return [f"{part or 0 if size else UNKNOWN:,} bp"] * 2

    columns = 2 if ploidy < 5 else 1
    sites = [
        (f"Homozygous ({same})", *shares(None if varied is None else 1 - varied) * columns),
        (f"Heterozygous ({'ab' if ploidy == 2 else f'not {same}'})", *shares(varied) * columns),
    ]
    return [
        *sites[: min(ploidy, 2)],
        ("Genome Haploid Length", *lengths(size)),
        ("Genome Repeat Length", *lengths(profile.repeat_length)),
        ("Genome Unique Length", *lengths(profile.unique_length)),
        ("Model Fit", *(shares(terms.fit_of_all, terms.fit_of_peaks) if terms else shares(0, 0))),
        ("Read Error Rate", *shares(profile.error_rate) * 2),
    ]
