"""Every engine gives the reference's counters, bit for bit."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kmerlight_reference.hashing import HashFunction, pack

from kmerlight import Sketch
from kmerlight.reads.sequences import batch_sequences
from kmerlight.sketch import shared
from kmerlight.sketch.audit import counter_differences
from kmerlight.sketch.cells import COUNT
from kmerlight.sketch.engines.reference import absorb_reference, reference_sketch
from kmerlight.sketch.engines.vectorized import engine as numpy_engine
from kmerlight.sketch.feeding import Sketcher, empty_states
from kmerlight.sketch.settings import Settings
from kmerlight.sketch.table import WINDOW
from tests.sequences import ENGINES, random_bases, reverse_complement, shotgun

K = st.one_of(st.integers(1, 255), st.integers(1, 34), st.sampled_from([31, 32, 33, 64, 65, 96, 128, 255]))
SETTINGS = st.builds(
    Settings,
    counters=st.one_of(st.integers(16, 40), st.integers(16, 3000)),
    instances=st.sampled_from([1, 1, 1, 2, 3]),
    seed=st.integers(0, 2**64 - 1),
    canonical=st.booleans(),
)


def awkward_reads(seed):
    """Overlapping reads of all lengths, with N, U, lower case, palindromes and tandem repeats."""
    rng = random.Random(seed)
    genome, half = random_bases(700, seed), random_bases(rng.randrange(1, 170), seed + 1)
    reads = [
        half + rng.choice(["", "A", "AC"]) + reverse_complement(half),
        rng.choice(["A", "AT", "CAG"]) * 90,
    ]
    for _ in range(rng.randrange(12)):
        start = rng.randrange(len(genome))
        read = genome[start : start + rng.choice([0, 1, 20, 100, 300, 500])]
        read = reverse_complement(read) if rng.random() < 0.5 else read
        cut = rng.randrange(len(read) + 1)
        reads.append(read[:cut] + rng.choice(["", "N", "n", "RY"]) + read[cut:].lower().replace("t", "u"))
    return reads


def run_engine(engine, reads, ks, sketch_settings, batch_size=1 << 20, threads=1, light=()):
    states = empty_states(ks, sketch_settings, light)
    sketcher = Sketcher(states, engine)
    batches = list(batch_sequences(reads, overlap=sketcher.overlap, batch_size=batch_size))
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(sketcher.add, batches))
    sketcher.finish()
    return states


def run_reference(reads, k, sketch_settings):
    twin = reference_sketch(k, sketch_settings)
    for read in reads:
        twin.add_read(read)
    return twin


@pytest.mark.parametrize("engine", ENGINES)
@settings(max_examples=70)
@given(
    ks=st.sets(K, min_size=1, max_size=3),
    sketch_settings=SETTINGS,
    seed=st.integers(0, 10**6),
    batch_size=st.sampled_from([300, 777, 5000]),
    threads=st.integers(1, 4),
    parts=st.integers(1, 3),
)
def test_any_order_batching_threads_and_merging_give_the_references_counters(
    engine, ks, sketch_settings, seed, batch_size, threads, parts
):
    reads = awkward_reads(seed)
    twins = [run_reference(reads, k, sketch_settings) for k in sorted(ks)]
    random.Random(seed).shuffle(reads)
    by_part = [
        run_engine(engine, reads[n::parts], ks, sketch_settings, batch_size, threads) for n in range(parts)
    ]
    for twin, (merged, *others) in zip(twins, zip(*by_part, strict=True), strict=True):
        for other in others:
            merged.merge(other)
        assert list(counter_differences(merged, twin)) == []


@pytest.mark.parametrize("engine", ENGINES)
def test_full_and_light_sketches_in_one_pass_each_give_the_references_counters(engine, monkeypatch):
    monkeypatch.setattr("kmerlight.sketch.feeding.LIGHT_COUNTERS", 17)
    reads, full = [random_bases(6000, 1)], Settings(counters=300, instances=2)
    states = run_engine(engine, reads, [15, 21, 31, 41], full, batch_size=777, threads=3, light=[15, 31])
    assert [state.settings.counters for state in states] == [17, 300, 17, 300]
    for state in states:
        assert list(counter_differences(state, run_reference(reads, state.k, state.settings))) == []


@pytest.mark.parametrize("engine", ENGINES)
def test_every_k_gives_the_references_counters(engine):
    reads = [random_bases(270, 1), reverse_complement(random_bases(270, 1))[:260]]
    for state in run_engine(engine, reads, range(1, 256), Settings(counters=64)):
        assert list(counter_differences(state, run_reference(reads, state.k, state.settings))) == []


@pytest.mark.parametrize("engine", ENGINES)
def test_a_long_read_retires_more_levels_than_the_window_holds(engine, monkeypatch):
    for name, size in (("STRETCH", 9000), ("TILE", 1000), ("GROUP", 50)):
        monkeypatch.setattr(numpy_engine, name, size)
    monkeypatch.setattr(shared, "SPILL_LIMIT", 10)
    reads, small = [random_bases(30_000, 2)], Settings(counters=16)
    for state in run_engine(engine, reads, [21, 70], small):
        assert state.tables[0].floor > 9
        assert list(counter_differences(state, run_reference(reads, state.k, small))) == []


def test_the_engines_agree_on_a_batch_that_outgrows_the_compiled_ones_buffers(monkeypatch):
    engine = pytest.importorskip("kmerlight.sketch.engines.compiled.engine")
    monkeypatch.setattr(engine, "STRETCH", 32 * 1500)
    monkeypatch.setattr(engine, "LISTED", 1000)
    rng, bases = random.Random(5), random_bases(40_000, 5)
    reads = [bases, "A" * 30_000, *(bases[: rng.choice([rng.randrange(700), 150])] for _ in range(400))]
    ours, theirs = (
        run_engine(name, reads, [1, 29, 30, 255], Settings(counters=2**14)) for name in ("numba", "numpy")
    )
    assert (len(ours), ours) == (4, theirs)


def test_updates_that_waited_while_their_level_retired_do_not_reach_the_level_that_took_its_row():
    backlog = pytest.importorskip("kmerlight.sketch.engines.compiled.backlog")
    r, floor = 64, 6
    cells, filled = np.zeros(WINDOW * r, np.uint64), np.zeros(WINDOW, np.int64)
    waiting = backlog.Backlog(cells)
    waiting.add(np.arange(WINDOW, dtype=np.uint64) * r, floor, filled)
    assert not cells.any()
    waiting.count(floor + 3, filled)
    expected = [0, 1, 1, 1, 1, 1, 0, 0]  # levels 6, 7 and 8 have gone
    assert cells[::r].tolist() == filled.tolist() == expected


@pytest.mark.parametrize("engine", ENGINES)
def test_many_threads_fighting_over_few_counters_lose_no_count(engine):
    reads, crowded = shotgun(random_bases(3000, 3), 400, 3), Settings(counters=256)
    alone = run_engine("numpy", reads, [4, 21], crowded)
    together = run_engine(engine, reads, [4, 21], crowded, batch_size=20_000, threads=8)
    assert (len(alone), alone) == (2, together)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_repeat_on_a_level_above_the_window_is_counted_whole(engine):
    def level(seed):
        h = HashFunction(seed, 0, canonical=True)
        return h.place(h.kmer_fingerprint("AAAAA"), pack("AAAAA"), 64)[0]

    sketch = Sketch(5, counters=64, seed=next(seed for seed in range(5000) if level(seed) > 8), engine=engine)
    sketch.add_reads("A" * 300_004)
    assert sketch.histogram().multiplicities.tolist() == [300_000]


@pytest.mark.parametrize("engine", ENGINES)
def test_levels_past_the_fingerprints_bits_give_the_references_counters(engine):
    bases, small = random_bases(1_500_000, 6), Settings(counters=16)
    twin = reference_sketch(21, small)
    (instance,) = twin.instances
    # The reference is too slow for all of it, so it gets the rare windows whose fingerprint's top is zero.
    codes = np.frombuffer(bases.translate(str.maketrans("ACGT", "\0\1\2\3")).encode(), np.uint8)
    F, R = (
        sum(
            np.array([terms[j][x] % 2**32 for x in "ACGT"], np.uint32)[codes[j : j - 20 or None]]
            for j in range(21)
        )
        for terms in (instance.h.F_terms, instance.h.R_terms)
    )
    instance.T = {w: {} for w in instance.T if w >= 18}
    for start in np.flatnonzero(F * R < 2**16):
        twin.add_read(bases[start : start + 21])

    (state,) = empty_states([21], small)
    state.tables[0].raise_floor(18)
    sketcher = Sketcher([state], engine)
    for batch in batch_sequences([bases], overlap=20):
        sketcher.add(batch)
    sketcher.finish()
    assert 0 < state.tables[0].occupancy().sum() < twin.N
    twin.N = len(bases) - 20
    assert list(counter_differences(state, twin)) == []


@pytest.mark.parametrize("engine", [*ENGINES, "reference"])
def test_counts_saturate_instead_of_wrapping(engine):
    sketch = Sketch(3, counters=64, engine=engine)
    twin = run_reference(["AAA"], 3, sketch._state.settings)
    for counters in twin.instances[0].T.values():
        counters.update({c: counter._replace(v=int(COUNT) - 5) for c, counter in counters.items()})
    absorb_reference(sketch._state, twin)
    sketch.add_reads("A" * 6)
    assert sketch.histogram().multiplicities.tolist() == [2**32 - 2]
    sketch.add_reads("A" * 50)
    assert sketch.histogram().multiplicities.tolist() == [2**32 - 1]
    sketch.merge(sketch)
    assert sketch.histogram().multiplicities.tolist() == [2**32 - 1]


@settings(max_examples=25)
@given(items=st.lists(st.binary(max_size=40), max_size=200), sketch_settings=SETTINGS)
def test_byte_strings_give_the_references_counters(items, sketch_settings):
    items = items + items[::3] + [b"%d" % n for n in range(200)]
    sketch, twin = Sketch(None, **vars(sketch_settings)), reference_sketch(None, sketch_settings)
    sketch.add_items(items)
    for item in items:
        twin.add_item(item)
    assert list(counter_differences(sketch._state, twin)) == []


@pytest.mark.parametrize("engine", ENGINES)
def test_the_other_strand_gives_the_same_counters_only_when_canonical(engine):
    read = random_bases(500, 4)
    for canonical in (True, False):
        windows = [
            run_engine(engine, [strand], [45], Settings(counters=512, canonical=canonical))[0].windows
            for strand in (read, reverse_complement(read))
        ]
        assert np.array_equal(*windows) == canonical
