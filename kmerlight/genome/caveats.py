"""What the user should know about a profile, though it does not make the profile unreliable."""

from kmerlight.genome.analysis import Analysis
from kmerlight.genome.haplotypes import rate_per_base
from kmerlight.genome.phrases import bases, describe


def find_caveats(analysis: Analysis) -> list[str]:
    spectrum, fit = analysis.spectrum, analysis.fit
    k, caveats = spectrum.k, []
    if analysis.hidden:
        how = f"pools the {spectrum.pooled:,.0f} k-mers" if spectrum.pooled else "leaves out the k-mers"
        caveats.append(
            f"The histogram is capped: its last bin {how} of multiplicity {spectrum.cap:,} and more, which "
            f"may hide up to {bases(analysis.hidden)} of repeats from the genome size. Count again with a "
            "higher cap (jellyfish histo -h; kmc -cs and kmc_tools -cx), or give FastK's own .hist file."
        )
    if spectrum.lowest > 1 and not spectrum.total_is_exact:
        caveats.append(
            f"The histogram starts at multiplicity {spectrum.lowest}, so the error rate is unknown. Count "
            "from 1 (kmc -ci1) to get it."
        )
    if spectrum.sampling_unit > 2 and not spectrum.total_is_exact:
        caveats.append(
            "The counts look sketched, and the exact number of k-mers is unknown, so abundant repeats are "
            "measured roughly or missed. Keep the .json that Kmerlight writes beside its histogram, or "
            "give ntCard's -p file."
        )
    if analysis.stray:
        found, length = analysis.stray
        caveats.append(
            f"A peak of {found.distinct:,.0f} k-mers near multiplicity {found.position:,.0f} adds "
            f"{bases(length)} to the size. If it is an organelle, a plasmid or a spike-in and not a repeat, "
            "subtract that."
        )
    if fit.ploidy > 1 and fit.shoulder_loci > 0.05 * fit.loci[0]:
        caveats.append(
            "The homozygous peak leans to the left. If that is poorly read sequence and not variants, "
            f"heterozygosity is as low as {fit.least_heterozygosity(k):.2%}."
        )
    if not analysis.given_ploidy:
        if others := [
            (rival, rival_size) for rival, rival_size in analysis.rivals if rival.ploidy != fit.ploidy
        ]:
            caveats.append(f"The ploidy is not certain: the peaks also fit {describe(*others[0], k)}.")
        elif fit.ploidy == 1 and (disguised := rate_per_base(0.85, k)) < 0.05:
            caveats.append(
                f"At this k, a diploid of half the size with over {disguised:.1%} heterozygosity would look "
                "much the same. If that could be so, give the ploidy or use k = 21."
            )
    return caveats
