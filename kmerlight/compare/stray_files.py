"""Whether the files of a sample belong together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kmerlight.compare.individuals import Genotypes, kinship
from kmerlight.findings.finding import Finding, found
from kmerlight.sites.site_sample import SiteSample, extract_capacity

MOST_STANDARDS = 4  # files that all others are held against


@dataclass(frozen=True)
class OddFile:
    """A file that does not belong with the others of its sample."""

    name: str
    differs_from: str  # one of those others
    identity: float | None  # to that one, at most; None where they share too little to say
    fits: str | None = None  # another sample of the run, which it fits better


def files_differ(odd: Sequence[OddFile], files: int) -> Finding:
    """For a sample of so many files."""
    return found("files_differ", "serious", files=[vars(each) for each in odd], others=files - len(odd))


def check_files(extracts: Mapping[str, SiteSample], shotgun: bool = True) -> list[OddFile]:
    """The files that come from another individual than most of the reads. Where none has most, the later."""
    names = list(extracts)
    files = [Genotypes.of(extract.thinned(extract_capacity(len(extracts)))) for extract in extracts.values()]
    sizes = [file.depths.sum() / file.sites.share for file in files]

    # The largest file shows most. If some differ from it, the largest of those may speak for more reads.
    best: tuple[float, list[OddFile]] | None = None
    candidates = list(range(len(files)))
    for _ in range(MOST_STANDARDS):
        largest = max(sizes[n] for n in candidates)
        standard = next(n for n in candidates if sizes[n] >= 0.8 * largest)
        others = {n: kinship(file, files[standard], shotgun) for n, file in enumerate(files) if n != standard}
        odd = {n: OddFile(names[n], names[standard], kin.identity) for n, kin in others.items() if kin.differ}
        left_out = sum(sizes[n] for n in odd)
        if best is None or left_out < 0.8 * best[0]:
            best = left_out, list(odd.values())
        if not (candidates := [n for n in candidates if n in odd]):
            break
    return best[1] if best else []
