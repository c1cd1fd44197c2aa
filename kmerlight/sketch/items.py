"""The paper's general case: a stream of any byte strings."""

import contextlib
import itertools
from collections.abc import Iterable

import mmh3
import numpy as np

from kmerlight.sketch.cells import Words
from kmerlight.sketch.engines.vectorized.update import update_table
from kmerlight.sketch.hashing import hash_constants, live_limit
from kmerlight.sketch.shared import SharedCounters
from kmerlight.sketch.state import State

GROUP = 1 << 15


def feed_items(state: State, items: Iterable[str | bytes]) -> None:
    """Add items to a state that has no k. Text counts as its UTF-8 bytes."""
    shared, settings, stream = SharedCounters(state.tables), state.settings, iter(items)
    try:
        while keys := [_key(item) for item in itertools.islice(stream, GROUP)]:
            with shared.writing() as update:
                for instance in range(settings.instances):
                    constants = hash_constants(settings.seed, instance, settings.canonical)
                    fingerprints = _hashes(keys, constants.level_seed)[0].astype(np.uint32)
                    live = fingerprints <= live_limit(int(shared.floors[instance]))
                    h1, h2 = _hashes(itertools.compress(keys, live.tolist()), constants.counter_seed)
                    update_table(
                        shared, instance, contextlib.nullcontext(), fingerprints[live], h1, h2, update
                    )
            state.total_kmers += len(keys)
    finally:
        shared.settle()


def _key(item: str | bytes) -> bytes:
    return item.encode() if isinstance(item, str) else bytes(memoryview(item))


def _hashes(keys: Iterable[bytes], seed: int) -> tuple[Words, Words]:
    halves = np.frombuffer(b"".join([mmh3.mmh3_x64_128_digest(key, seed) for key in keys]), "<u8")
    return halves[0::2], halves[1::2]
