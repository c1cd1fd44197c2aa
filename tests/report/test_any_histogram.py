"""Whatever the fit makes of a histogram, its pages are whole."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from kmerlight import profile_genome
from kmerlight.histogram.histogram import Histogram
from kmerlight.kchoice.rule import pick_k
from kmerlight.report.command_pages import profile_page
from kmerlight.report.sample_page import sample_files
from tests.report import made_up


def random_histogram(random, k):
    """Errors, a few peaks anywhere and some far strays, from a handful of k-mers to billions."""
    coverage = 10 ** random.uniform(0, 3)
    multiplicities = np.arange(random.choice([1, 1, 2]), int(6 * coverage) + 2)
    expected = random.choice([0, 1, 10]) * multiplicities ** -random.uniform(1, 6)
    for place in random.uniform(0.3, 4, random.integers(0, 4)):
        expected += random.random() * made_up.poisson(place * coverage, multiplicities)
    rate = random.choice([1, 0.01])
    strays = multiplicities[-1] + np.cumsum(random.integers(1, 10**6, random.integers(0, 3)))
    counts = (
        np.append(random.poisson(expected * 10 ** random.uniform(1, 9) * rate), np.ones(len(strays))) / rate
    )
    multiplicities, counts = np.append(multiplicities, strays)[counts > 0], counts[counts > 0]
    return Histogram(
        k, multiplicities, counts, np.sqrt(counts * (1 / rate - 1)), counts.sum(), sampling_rate=rate
    )


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 40))]
)
def test_pages_of_random_histograms_show_only_real_numbers(seed):
    random = np.random.default_rng(seed)
    histograms = [random_histogram(random, k) for k in (21, 31)]
    profiles = [profile_genome(histogram, ploidy=int(random.integers(1, 4))) for histogram in histograms]
    files = sample_files("sample", Path(), histograms, profiles, pick_k(profiles), None)
    for page in (files[Path("report.html")], profile_page("k21.hist", histograms[0], profiles[0])):
        body = re.search("<main>.*</main>", page, re.S)[0]
        assert not re.search(r"\b(None|nan|inf)\b", body)
        for svg in re.findall("<svg.*?</svg>", body):
            assert ElementTree.fromstring(svg).findall("{*}text")
