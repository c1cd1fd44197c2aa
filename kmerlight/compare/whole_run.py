"""The samples of a run against each other, from the extracts of their files.

All pairs are screened at once, on a few thousand k-mers of each sample. Only a sample's nearest match is then
tested site by site, so the work grows with the samples and not with their square.
"""

import dataclasses
import functools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType

import numpy as np

from kmerlight.compare import thresholds
from kmerlight.compare.comparison import RunComparison
from kmerlight.compare.fingerprint import Fingerprint, shared_kmers
from kmerlight.compare.individuals import Genotypes, Kinship, kinship
from kmerlight.compare.sources import SourceFinder
from kmerlight.compare.stray_files import OddFile, files_differ
from kmerlight.findings.finding import Finding
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.qc.judgement import Leak
from kmerlight.sites.hashing import (
    SITE_LENGTH,
)
from kmerlight.sites.site_sample import EXTRACT_CAPACITY, SiteSample
from kmerlight.sites.sites_file import load_sites

Extracts = Mapping[str, Path]
"""By the name of each read file, where the extract of its sites is stored."""


@dataclass(frozen=True)
class FileGroup:
    """Files of one sample that are taken together: those that agree, or a single odd one."""

    sample: str
    extracts: Extracts
    fingerprint: Fingerprint
    odd: OddFile | None = None


def compare_run(
    samples: Mapping[str, tuple[Extracts, Sequence[Finding]]],
    profiles: Mapping[str, GenomeProfile] = MappingProxyType({}),
    controls: Collection[str] = (),
) -> RunComparison:
    """Compare all samples, from the extracts of each one's files and the findings about those files.

    A sample without extracts is left out. `profiles` has the samples with a genome. The negative `controls`
    are only searched for the reads of other samples.
    """
    groups = [
        group
        for name, (extracts, found) in samples.items()
        if name not in controls
        for group in _groups(name, extracts, found, profiles.get(name))
    ]
    groups.sort(key=lambda group: group.odd is not None)
    names = tuple(group.sample for group in groups if not group.odd)
    if not names:
        return RunComparison((), np.empty((0, 0)))
    shares = shared_kmers([group.fingerprint for group in groups])

    def nearest(group: int, among: Sequence[int]) -> tuple[int, Kinship] | None:
        """Return the sample most like a group, with their kinship, if they share nearly all k-mers."""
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
    genomes = {group.sample: group.fingerprint for group in groups[: len(names)] if group.sample in profiles}
    owners = {name: profile for name, profile in profiles.items() if name not in controls}
    sources = _sources({name: extracts for name, (extracts, _) in samples.items()}, genomes, owners, controls)
    return RunComparison(names, identities, tuple(each for each in same if len(each) > 1), findings, sources)


def _sources(
    samples: Mapping[str, Extracts],
    genomes: Mapping[str, Fingerprint],
    profiles: Mapping[str, GenomeProfile],
    controls: Collection[str],
) -> dict[str, list[Leak]]:
    """Search the controls, and the samples in which their own profile has found something foreign.

    A sample that is too shallow for a genome may be of the same strain as another, and is not searched.
    """
    suspects = [
        name
        for name, extracts in samples.items()
        if extracts and (name in controls or (name in profiles and not _is_clean(profiles[name])))
    ]
    if not (genomes and suspects):
        return {}
    finder = SourceFinder(genomes)
    found = {name: finder.sources_of(name, _merged(samples[name]), profiles.get(name)) for name in suspects}
    return {name: sources for name, sources in found.items() if sources}


def _is_clean(profile: GenomeProfile) -> bool:
    return profile.status == "ok" and not {"other_organism", "mixed_sample"} & set(profile.findings)


def _groups(
    sample: str, extracts: Extracts, findings: Sequence[Finding], profile: GenomeProfile | None
) -> Iterator[FileGroup]:
    odd_files = [OddFile(**file) for finding in findings for file in finding.values.get("files", ())]
    agreeing = dict(extracts)
    for odd in odd_files:
        if odd.name in agreeing:
            own = {odd.name: agreeing.pop(odd.name)}
            yield FileGroup(sample, own, Fingerprint.of(_merged(own)), odd)
    if agreeing:
        yield FileGroup(sample, agreeing, Fingerprint.of(_merged(agreeing), profile))


def _merged(extracts: Extracts) -> SiteSample:
    return functools.reduce(lambda a, b: a.merge(b, EXTRACT_CAPACITY), map(load_sites, extracts.values()))
