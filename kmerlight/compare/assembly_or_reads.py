"""Tells an assembly from reads. Reads overlap each other, and contigs do not."""

from kmerlight.compare import thresholds
from kmerlight.compare.depth import first_past_errors, spectrum_of
from kmerlight.compare.union import SketchExtract


def is_assembly(extract: SketchExtract, may_be_contigs: bool | None = None) -> bool:
    """Return whether the sketched sequences are an assembly.

    Reads at very low coverage overlap no more than contigs do. So `may_be_contigs` says whether the file's
    format allows an assembly. Where it is None, the mean length of the records decides that.
    """
    if may_be_contigs is None:
        may_be_contigs = extract.record_length > thresholds.SHORT_READ
    return may_be_contigs and (extract.record_length >= thresholds.CHROMOSOME_LENGTH or not overlap(extract))


def overlap(extract: SketchExtract) -> bool:
    """Return whether the records overlap as reads do: in a coverage peak, or at random at low coverage."""
    if extract.records < thresholds.FEWEST_READS:
        return False
    spectrum = spectrum_of(extract.counts)
    once, twice, thrice = spectrum[1:4].astype(float)
    valley = first_past_errors(spectrum)
    in_peak = extract.counts[extract.counts >= valley].sum() / extract.counts.sum() if valley else 0
    at_random = twice >= thresholds.OVERLAPPING * once and thrice * once >= thresholds.AT_RANDOM * twice**2
    return bool(in_peak >= thresholds.LEAST_IN_PEAK or at_random)
