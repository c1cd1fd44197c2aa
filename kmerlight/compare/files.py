"""Whether the files of a sample belong together."""

from collections.abc import Sequence

from kmerlight.compare.individuals import Genotypes, kinship
from kmerlight.compare.results import OddFile
from kmerlight.sites.sample import SiteSample, extract_capacity

MOST_ANCHORS = 4  # files that all others are held against


def check_files(names: Sequence[str], extracts: Sequence[SiteSample], shotgun: bool = True) -> list[OddFile]:
    """The files that come from another individual than most of the reads. Where none has most, the later."""
    if len(extracts) < 2:
        return []
    files = [Genotypes.of(extract.thinned(extract_capacity(len(extracts)))) for extract in extracts]
    sizes = [file.depths.sum() / file.sites.share for file in files]

    # The largest file shows most. If some differ from it, the largest of those may speak for more reads.
    best: tuple[float, list[OddFile]] | None = None
    candidates = list(range(len(files)))
    for _ in range(MOST_ANCHORS):
        largest = max(sizes[n] for n in candidates)
        anchor = next(n for n in candidates if sizes[n] >= 0.8 * largest)
        others = {n: kinship(file, files[anchor], shotgun) for n, file in enumerate(files) if n != anchor}
        odd = {n: OddFile(names[n], names[anchor], kin.identity) for n, kin in others.items() if kin.differ}
        left_out = sum(sizes[n] for n in odd)
        if best is None or left_out < 0.8 * best[0]:
            best = left_out, list(odd.values())
        if not (candidates := [n for n in candidates if n in odd]):
            break
    return best[1] if best else []
