import hashlib
import json
import struct
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from kmerlight import KmerlightError, Sketch
from kmerlight.sketch.sketch_file import MAGIC, encode
from kmerlight.sketch.table import Level

STORED = Path(__file__).parent / "formats"
START = len(MAGIC) + 8


def stored_example(engine="auto"):
    """What each file in formats/ holds. Its bases come from SHA-256, which no Python will change."""
    digests = b"".join(hashlib.sha256(b"%d" % n).digest() for n in range(100))
    bases = "".join("ACGT"[byte % 4] for byte in digests)
    sketch = Sketch(37, counters=100, instances=2, seed=7, engine=engine)
    sketch.add_reads([bases, bases[:1500], bases[:400], "ACGT"])
    return sketch


def resealed(data, body=None, **changes):
    """The file with other header fields or another body, and a checksum that fits them."""
    (length,) = struct.unpack_from("<I", data, START - 4)
    header = json.dumps(json.loads(data[START : START + length]) | changes).encode()
    old_body = data[START + length : -32]
    data = (
        data[: START - 4] + struct.pack("<I", len(header)) + header + (body(old_body) if body else old_body)
    )
    return data + hashlib.sha256(data).digest()


@pytest.fixture
def good():
    return (STORED / "1.sketch").read_bytes()


def refusal(tmp_path, data):
    (tmp_path / "bad.sketch").write_bytes(data)
    with pytest.raises(KmerlightError, match=r"bad\.sketch") as caught:
        Sketch.load(tmp_path / "bad.sketch")
    return str(caught.value)


@pytest.mark.parametrize("version", [1, 2])
def test_each_format_still_opens_and_holds_what_the_reference_makes_today(version):
    assert Sketch.load(STORED / f"{version}.sketch") == stored_example("reference")


def test_the_compact_format_keeps_counts_on_both_sides_of_a_byte(tmp_path):
    sketch = Sketch(None, counters=1000)
    sketch.add_items([str(count) for count in (1, 254, 255, 256, 70_000) for _ in range(count)])
    (tmp_path / "compact.sketch").write_bytes(b"".join(encode(sketch._state, compact=True)))
    loaded = Sketch.load(tmp_path / "compact.sketch")
    assert loaded == sketch and loaded.histogram().multiplicities.tolist() == [1, 254, 255, 256, 70_000]


def test_the_same_sketch_is_always_the_same_bytes(tmp_path, good):
    stored_example().save(tmp_path / "again.sketch")
    assert (tmp_path / "again.sketch").read_bytes() == good


@pytest.mark.parametrize("k", [None, 255])
def test_an_empty_sketch_survives_saving(tmp_path, k):
    Sketch(k, counters=17).save(tmp_path / "empty.sketch")
    assert Sketch.load(tmp_path / "empty.sketch") == Sketch(k, counters=17)


@pytest.mark.parametrize("version", [1, 2])
def test_any_flipped_bit_or_lost_tail_is_noticed(tmp_path, version):
    good = (STORED / f"{version}.sketch").read_bytes()
    for place in [*range(START + 40), *range(START, len(good), 23), len(good) - 1]:
        refusal(tmp_path, good[:place] + bytes([good[place] ^ 1 << place % 8]) + good[place + 1 :])
        refusal(tmp_path, good[:place])


@pytest.mark.filterwarnings("error")
def test_instances_that_disagree_wildly_still_give_finite_estimates():
    sketch = stored_example()
    table = sketch._state.tables[0]
    table.raise_floor(35)
    table.absorb(Level(35, np.arange(50), np.ones(50, np.uint64)))
    assert np.isfinite(sketch.histogram("paper").standard_errors).all()


def test_two_sketches_joined_with_cat_are_refused(tmp_path, good):
    assert "past its end" in refusal(tmp_path, good + good)


def test_a_newer_format_asks_for_an_upgrade(tmp_path, good):
    assert "Upgrade" in refusal(tmp_path, MAGIC + struct.pack("<I", 3) + good[len(MAGIC) + 4 :])


def test_a_header_that_claims_gigabytes_allocates_none(tmp_path, good):
    tracemalloc.start()
    message = refusal(tmp_path, resealed(good, counters=2**28, occupied=[[2**27] * 48] * 2))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "ends early" in message
    assert peak < 5_000_000


@pytest.mark.parametrize(
    "changes",
    [
        {"k": 256},
        {"k": "37"},
        {"instances": 3},
        {"counters": 97},
        {"total_kmers": -1},
        {"occupied": [[0], [0]]},
        {"occupied": None},
        {"body": lambda body: bytes(len(body))},
        {"body": lambda body: body[:13] + bytes(8) + body[21:]},
    ],
)
def test_impossible_contents_are_refused_even_with_a_good_checksum(tmp_path, good, changes):
    assert "corrupt" in refusal(tmp_path, resealed(good, **changes))
