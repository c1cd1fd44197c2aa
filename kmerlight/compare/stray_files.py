"""Whether the files of a sample belong together."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kmerlight.compare import thresholds
from kmerlight.compare.individuals import Genotypes, kinship
from kmerlight.findings.finding import Finding, found
from kmerlight.library.library_profile import LibraryProfile
from kmerlight.library.read_sample import LONGEST_READ
from kmerlight.sites.hashing import rank, rank_limit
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
    """Return the finding for these odd files, in a sample that has `files` files in all."""
    return found("files_differ", "serious", files=[vars(each) for each in odd], others=files - len(odd))


def file_findings(extracts: Mapping[str, SiteSample], library: LibraryProfile) -> list[Finding]:
    """Return what is wrong with counting these files together."""
    files = _genotypes(extracts)
    if odd := _odd_files(files, library.is_shotgun):
        return [files_differ(odd, len(extracts))]
    # Long reads move whole regions by chance, and the mates of an amplicon cover different ones.
    is_short = library.bases <= LONGEST_READ * library.reads
    return list(_uneven_files(files)) if is_short and not library.cut_site else []


def check_files(extracts: Mapping[str, SiteSample], shotgun: bool = True) -> list[OddFile]:
    """Return the files that come from another individual than most of the reads.

    Where two groups of files are about as large, the later one is returned.
    """
    return _odd_files(_genotypes(extracts), shotgun)


def _genotypes(extracts: Mapping[str, SiteSample]) -> dict[str, Genotypes]:
    capacity = extract_capacity(len(extracts))
    return {name: Genotypes.of(extract.thinned(capacity)) for name, extract in extracts.items()}


def _odd_files(by_name: Mapping[str, Genotypes], shotgun: bool) -> list[OddFile]:
    names, files = list(by_name), list(by_name.values())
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


def _uneven_files(files: Mapping[str, Genotypes]) -> Iterator[Finding]:
    """Yield a finding that names the files which cover the genome far less evenly than another one does."""
    accurate = {name: file for name, file in files.items() if not file.is_noisy}
    # A whole-genome library has the most sites in its peak. The next one is asked too, as a check.
    peaked = sorted(
        (name for name in accurate if files[name].has_peak), key=lambda name: -_breadth(files[name])
    )
    shallow = [
        {name: _shallow_share(file, files[one]) for name, file in accurate.items()} for one in peaked[:2]
    ]
    if not shallow:
        return
    standard = int(len(shallow) > 1 and shallow[1][peaked[0]] > shallow[0][peaked[1]])
    # Files of one uneven library are shallow in the same places, so each finds the other so too.
    least = thresholds.MOST_SHALLOW_SITES + (shallow[1 - standard][peaked[standard]] if shallow[1:] else 0)
    if names := [name for name, share in shallow[standard].items() if share > least]:
        yield found("uneven_file", "serious", names=names, beside=peaked[standard])


def _breadth(file: Genotypes) -> float:
    return np.count_nonzero(file.depths >= file.trusted_count) / file.sites.share


def _shallow_share(file: Genotypes, standard: Genotypes) -> float:
    """Return the share of the standard's single-copy sites that the file covers poorly, beyond chance.

    A site is covered poorly if the file reads it less than half as often as the file's mean.
    """
    usual = np.median(standard.depths[standard.depths >= standard.trusted_count])
    flanks = standard.sites.flanks[abs(standard.depths / usual - 1.1) < 0.3]
    flanks = flanks[rank(flanks) < rank_limit(file.sites.level)]
    at = np.searchsorted(file.sites.flanks, flanks)
    depths = np.append(file.depths, 0)[at] * (np.append(file.sites.flanks, np.uint64(2**63))[at] == flanks)
    if len(depths) < thresholds.LEAST_KMERS or depths.mean() < thresholds.LEAST_EVEN_DEPTH:
        return 0.0
    by_chance = math.erfc(math.sqrt(depths.mean() / thresholds.UNKNOWN_DISPERSION / 8)) / 2
    return float(np.mean(depths < depths.mean() / 2)) - by_chance
