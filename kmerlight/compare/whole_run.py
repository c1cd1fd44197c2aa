"""The samples of a run against each other, from the extracts of their files.

All pairs are screened at once, on a few thousand k-mers of each sample. Only a sample's nearest match is then
tested site by site, so the work grows with the samples and not with their square.
"""

import dataclasses
import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kmerlight.compare import thresholds
from kmerlight.compare.comparison import Floats, RunComparison
from kmerlight.compare.depth import breadth, spectrum_of, trusted_count
from kmerlight.compare.individuals import Genotypes, Kinship, kinship
from kmerlight.compare.stray_files import OddFile, files_differ
from kmerlight.findings.finding import Finding
from kmerlight.sites.hashing import (
    COUNT_BITS,
    FLANKS_SHIFT,
    MAX_COUNT,
    RANK_BITS,
    SITE_LENGTH,
    rank,
    rank_limit,
)
from kmerlight.sites.site_sample import EXTRACT_CAPACITY, SiteSample, thin
from kmerlight.sites.sites_file import load_sites

Extracts = Mapping[str, Path]
"""By the name of each read file, where the extract of its sites is stored."""

SCREENED_KMERS = 2048  # of each sample: identity to about 0.05% between relatives


@dataclass(frozen=True)
class Fingerprint:
    """A few of a sample's trusted 21-mers."""

    kmers: NDArray[np.uint64]
    level: int
    from_level: NDArray[np.int64]  # (RANK_BITS + 1,): how many of them each level keeps
    breadth: float  # the share of its genome's k-mers that it trusts

    @classmethod
    def of(cls, sites: SiteSample) -> "Fingerprint":
        entries = sites.entries
        spectrum = spectrum_of(entries & MAX_COUNT)
        least = trusted_count(spectrum)
        entries, level = thin(entries[entries & MAX_COUNT >= least], sites.level, SCREENED_KMERS)
        limits = [rank_limit(each) for each in range(RANK_BITS + 1)]
        from_level = np.searchsorted(np.sort(rank(entries >> FLANKS_SHIFT)), limits)
        return cls(entries >> COUNT_BITS, level, from_level, breadth(spectrum, least))


@dataclass(frozen=True)
class FileGroup:
    """Files of one sample that are taken together: those that agree, or a single odd one."""

    sample: str
    extracts: Extracts
    fingerprint: Fingerprint
    odd: OddFile | None = None


def compare_run(samples: Mapping[str, tuple[Extracts, Sequence[Finding]]]) -> RunComparison:
    """From each sample's extracts, and the findings of its files. One without extracts is left out."""
    groups = [
        group for name, (extracts, found) in samples.items() for group in _groups(name, extracts, found)
    ]
    groups.sort(key=lambda group: group.odd is not None)
    names = tuple(group.sample for group in groups if not group.odd)
    if not names:
        return RunComparison((), np.empty((0, 0)))
    shares = _screen([group.fingerprint for group in groups])

    def nearest(group: int, among: Sequence[int]) -> tuple[int, Kinship] | None:
        """The sample that shares most k-mers with a group, if it shares nearly all."""
        best = max(among, key=np.nan_to_num(shares[group]).__getitem__, default=None)
        if best is None or not shares[group, best] > thresholds.NEAR_SHARE:
            return None
        mine, theirs = (Genotypes.of(_merged(groups[n].extracts)) for n in (group, best))
        return best, kinship(mine, theirs)

    def fits(group: int) -> str | None:
        match = nearest(group, [n for n, name in enumerate(names) if name != groups[group].sample])
        return names[match[0]] if match and not match[1].differ else None

    individuals: list[list[str]] = []  # of each sample: one list, shared by all that are the same
    for number, name in enumerate(names):
        match = nearest(number, range(number))
        individuals.append(individuals[match[0]] if match and match[1].same else [])
        individuals[-1].append(name)
    same = dict.fromkeys(tuple(members) for members in individuals if len(members) > 1)

    strays: dict[str, list[OddFile]] = {}
    for number, group in enumerate(groups):
        if group.odd:
            strays.setdefault(group.sample, []).append(dataclasses.replace(group.odd, fits=fits(number)))
    # The stray lane may be the larger part of its sample. It then is the part that fits another sample.
    for number, group in enumerate(groups[: len(names)]):
        own = strays.get(group.sample)
        if own and not any(odd.fits for odd in own) and (other := fits(number)):
            strays[group.sample] = [
                OddFile(name, own[0].name, own[0].identity, other) for name in group.extracts
            ]
            same = dict.fromkeys(tuple(name for name in members if name != group.sample) for members in same)

    identities = shares[: len(names), : len(names)] ** (1 / SITE_LENGTH)
    np.fill_diagonal(identities, 1)
    findings = {name: files_differ(odd, len(samples[name][0])) for name, odd in strays.items()}
    return RunComparison(names, identities, tuple(each for each in same if len(each) > 1), findings)


def _groups(sample: str, extracts: Extracts, findings: Sequence[Finding]) -> Iterator[FileGroup]:
    odd_files = [OddFile(**file) for finding in findings for file in finding.values.get("files", ())]
    agreeing = dict(extracts)
    for odd in odd_files:
        if odd.name in agreeing:
            own = {odd.name: agreeing.pop(odd.name)}
            yield FileGroup(sample, own, Fingerprint.of(_merged(own)), odd)
    if agreeing:
        yield FileGroup(sample, agreeing, Fingerprint.of(_merged(agreeing)))


def _merged(extracts: Extracts) -> SiteSample:
    return functools.reduce(lambda a, b: a.merge(b, EXTRACT_CAPACITY), map(load_sites, extracts.values()))


def _screen(fingerprints: Sequence[Fingerprint]) -> Floats:
    """For each pair, the larger share of one's k-mers that the other holds, corrected for its depth."""
    _, columns = np.unique(np.concatenate([each.kmers for each in fingerprints]), return_inverse=True)
    rows = np.cumsum([0, *(len(each.kmers) for each in fingerprints)])
    shape = len(fingerprints), len(columns) + 1
    holds = sparse.csr_array((np.ones(len(columns), np.float32), columns, rows), shape=shape)
    shared = (holds @ holds.T).toarray()

    levels, breadths = (
        np.array([getattr(each, name) for each in fingerprints]) for name in ("level", "breadth")
    )
    from_level = np.array([each.from_level for each in fingerprints])
    comparable = np.take_along_axis(from_level, np.maximum.outer(levels, levels), axis=1)
    known = (comparable >= thresholds.LEAST_KMERS) & (breadths >= thresholds.LEAST_BREADTH)
    shares = np.divide(shared, comparable * breadths, out=np.full(shared.shape, np.nan), where=known)
    return np.minimum(np.fmax(shares, shares.T), 1)
