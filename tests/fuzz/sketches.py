"""Fuzz the sketch file's reader, and the compiled engine against the numpy one.

NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(mktemp -d) python -m tests.fuzz.sketches SECONDS
"""

import hashlib
import json
import random
import struct
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

from kmerlight import KmerlightError, Sketch
from kmerlight.histogram.writing import histogram_files
from tests.sequences import random_bases
from tests.sketch.test_sketch_file import START, resealed

ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    16,
    17,
    255,
    2**28,
    2**63,
    2**70,
    1.5,
    1e400,
    "",
    "21",
    [],
    [[]],
    {},
    [0] * 48,
]


def random_sketch(rng):
    """The same reads through both engines, which must agree."""
    k = rng.choice([rng.randint(1, 255), rng.randint(1, 33)])
    settings = {
        "counters": rng.randint(16, 300),
        "instances": rng.randint(1, 2),
        "canonical": rng.random() < 0.7,
    }
    lengths = [0, 1, k - 1, k, k + 7, 2047, 2048, 2049, rng.randrange(9000)]
    reads = [random_bases(rng.choice(lengths), rng.random()) for _ in range(rng.randrange(6))]
    reads.append("".join(rng.choices("ACGTN", [1, 1, 1, 1, rng.choice([0.01, 1, 9])], k=rng.randrange(3000))))
    compiled, vectorized = (Sketch(k, engine=engine, **settings) for engine in ("numba", "numpy"))
    compiled.add_reads(reads)
    vectorized.add_reads(reads)
    assert compiled == vectorized
    return compiled


def mutate(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        place, size = rng.randrange(len(data) + 1), rng.choice([1, 1, 4, 8, 50])
        filler = rng.choice([rng.randbytes(size), bytes(size), b"\xff" * size])
        data[place : place + rng.choice([size, size, size, 0])] = filler if rng.random() < 0.9 else b""
    return bytes(data)


def damage(rng, data):
    """Most damage gets a good checksum, to reach the checks behind it."""
    header = json.loads(data[START : START + struct.unpack_from("<I", data, START - 4)[0]])
    match rng.randrange(5):
        case 0:
            return mutate(rng, data)
        case 1:
            data = mutate(rng, data[:-32])
            return data + hashlib.sha256(data).digest()
        case 2:
            return resealed(data, body=lambda body: mutate(rng, body))
        case 3:
            return resealed(data, **{rng.choice(list(header)): rng.choice(ODD_VALUES)})
    row = rng.choice(header["occupied"])
    place = rng.randrange(len(row))
    row[place : place + rng.choice([0, 1, 48])] = rng.choice([[], [0] * 9, [rng.choice(ODD_VALUES)]])
    return resealed(data, occupied=header["occupied"])


def use(path):
    """Whatever loads must also estimate, merge, take reads and save."""
    try:
        sketch = Sketch.load(path)
    except KmerlightError as error:
        assert str(path) in str(error)
        return "refused"
    for estimator in ("pooled", "paper"):
        histogram_files(sketch.histogram(estimator), path.parent)
    sketch.merge(Sketch.load(path))
    (sketch.add_reads if sketch.k else sketch.add_items)(random_bases(400, 0))
    sketch.save(path)
    assert Sketch.load(path) == sketch
    return "loaded"


def main(seconds):
    warnings.simplefilter("error")
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fuzzed.sketch")
        while time.process_time() < seconds:
            rng = random.Random(outcomes["sketches"])
            random_sketch(rng).save(path)
            good = path.read_bytes()
            for _ in range(10):
                path.write_bytes(damage(rng, good))
                outcomes[use(path)] += 1
            outcomes["sketches"] += 1
    print(dict(outcomes))


if __name__ == "__main__":
    main(float(sys.argv[1]))
