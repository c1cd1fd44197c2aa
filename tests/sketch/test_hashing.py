import mmh3
import numpy as np
import pytest
from scipy.stats import chisquare

from kmerlight import Sketch
from kmerlight.sketch.engines.murmur import murmur3
from kmerlight.sketch.hashing import levels_of
from tests.sequences import random_bases


@pytest.mark.parametrize("words", range(1, 9))
@pytest.mark.parametrize("seed", [0, 2**31 + 12345, 2**32 - 1])
def test_the_array_hash_is_mmh3_for_every_key_length(words, seed):
    keys = np.random.default_rng(words).integers(0, 2**64, (50, words), np.uint64)
    keys[0], keys[1] = 0, 2**64 - 1
    h1, h2 = murmur3(list(keys.T), seed)
    expected = [mmh3.hash64(key.astype("<u8").tobytes(), seed, signed=False) for key in keys]
    assert list(zip(h1.tolist(), h2.tolist(), strict=True)) == expected


def test_the_level_is_one_more_than_the_leading_zeros_at_every_power_of_two():
    edges = sorted({min(2**bits + step, 2**48 - 1) for bits in range(49) for step in (-1, 0, 1)})
    fingerprints = np.array([z >> 32 << 16 | 0xFFFF for z in edges], np.uint32)
    hashes = np.array([z % 2**32 | 0xFFFF << 32 for z in edges], np.uint64)
    assert levels_of(fingerprints, hashes).tolist() == [min(49 - z.bit_length(), 48) for z in edges]


@pytest.mark.parametrize("k", [31, 128, 255])
def test_each_level_takes_half_the_rest_even_of_kmers_that_differ_by_one_base(k):
    unit = random_bases(k, 5) if k < 255 else "".join("AT"[n.bit_count() % 2] for n in range(k))  # Thue-Morse
    rng = np.random.default_rng(k)
    variants = set()
    while len(variants) < 20_000:
        letters = list(unit)
        for place in rng.integers(0, k, 3):
            letters[place] = "ACGT"[rng.integers(4)]
        variants.add("".join(letters))
    sketch = Sketch(k, canonical=False, engine="numpy")
    sketch.add_reads(variants)
    occupied = sketch._state.tables[0].occupancy()
    observed = [*occupied[1:9], occupied[9:].sum()]
    shares = np.array([*2.0 ** -np.arange(1, 9), 2.0**-8])
    assert chisquare(observed, shares * sum(observed)).pvalue > 0.001
