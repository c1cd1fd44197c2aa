"""Fuzzes histogram files, and the fit of whatever is read from them: python -m tests.fuzz.histograms SECONDS
[SEED]"""

import dataclasses
import gzip
import json
import random
import struct
import sys
import tempfile
import time
import warnings
from pathlib import Path

from benchmarks.simulation.samples import Sample
from benchmarks.simulation.spectra import simulate
from kmerlight import profile_genome
from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.histogram.reading import read_histogram
from kmerlight.histogram.writing import histogram_files
from kmerlight.kchoice.rule import pick_k, refine_ks

SPLICES = [
    *(bytes([byte]) for byte in b"\0\n\r\t ,;\"'#.-+e:%\xff\xa0"),
    *(b"9" * digits for digits in (3, 9, 18, 19, 400, 5000)),
    *(
        b"nan",
        b"inf",
        b"1e999",
        b"null",
        b"NaN",
        b"[[]]",
        b"{}",
        b"F1\t",
        b"k\tf\tn\n",
        b">= ",
        "٣²".encode(),
    ),
]


def originals():
    """Pairs of a histogram file and its .json, or None."""
    for sample in (
        Sample(size=20_000, coverage=12),
        Sample(size=20_000, ploidy=2, heterozygosity=0.01, repeats=0.1, sampling_rate=0.1),
    ):
        histogram = simulate(sample)[0]
        text, summary = (part.encode() for part in histogram_files(histogram, Path()).values())
        counts = [round(histogram[i]) for i in range(1, 101)]
        rows = list(enumerate(counts, 1))
        yield text, summary
        yield text, None
        yield gzip.compress(text, mtime=0), summary
        yield text.decode().replace(" ", ";").encode("utf-16"), None
        yield b"F1\t999999\nF0\t99999\n" + text.replace(b" ", b"\t"), None
        yield b"k\tf\tn\n" + b"".join(b"21\t%d\t%d\n" % row for row in rows), None
        yield (
            b"Histogram of unique 21-mers\n" + b"".join(b" %d: %d 1.0%%\n" % row for row in rows[::-1]),
            None,
        )
        yield struct.pack("<iiiqq100q", 21, 1, 100, counts[0], 100 * counts[-1], *counts), None


def mutate(content, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        at, length = chance.randint(0, len(content)), chance.choice([0, 1, 1, 4, 60, 10**6])
        patch = chance.choice(
            [b"", chance.choice(SPLICES), chance.randbytes(1), b"%d" % chance.randrange(1000)]
        )
        content = content[:at] + patch + content[at + length :]
    return content


def odd_spectrum(chance):
    """A well-formed file of spikes, ramps and bells at any scale."""
    counts = {}
    for _ in range(chance.randint(1, 4)):
        centre, height = 10 ** chance.uniform(0, chance.choice([1, 2, 3, 9, 17])), 10 ** chance.uniform(0, 12)
        width = centre * 10 ** chance.uniform(-3, 0)
        for step in range(-60, 61):
            counts[max(round(centre + step * width / 20), 1)] = round(height * 2 ** -((step / 15) ** 2))
    return "".join(f"{i} {count}\n" for i, count in counts.items()).encode()


def run_case(seed, seeds, folder):
    """A file is refused by name, or read; and what is read is profiled, in finite numbers."""
    chance = random.Random(seed)
    text, summary = chance.choice(seeds)
    if made_up := chance.random() < 0.01:
        text, summary = odd_spectrum(chance), None
    elif summary and chance.random() < 0.5:
        summary = mutate(summary, chance)
    else:
        text = mutate(text, chance)
    path = folder / "k21.hist"
    path.write_bytes(text)
    path.with_suffix(".json").write_bytes(summary or b"{}")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", KmerlightWarning)
        try:
            histogram = read_histogram(path, chance.choice([1, 21, 21, 255]) if made_up else 21)
        except KmerlightError as error:
            assert str(path) in str(error)
            return
        assert (histogram.multiplicities[1:] > histogram.multiplicities[:-1]).all()
        assert (histogram.counts > 0).all() and (histogram.multiplicities > 0).all()
        if made_up or chance.random() < 0.01:
            profile = profile_genome(histogram, ploidy=chance.choice([None, 1, 2, 2, 3, 6]))
            json.dumps(dataclasses.asdict(pick_k([profile])), allow_nan=False)
            assert all(k % 2 for k in refine_ks([profile]))
            if profile.status != "no_fit":
                assert 0 <= profile.genome_size_low <= profile.genome_size <= profile.genome_size_high


def main(seconds, first_seed=0):
    seeds, seed, failures = list(originals()), first_seed, 0
    with tempfile.TemporaryDirectory() as folder:
        while time.process_time() < seconds:
            started = time.process_time()
            try:
                run_case(seed, seeds, Path(folder))
                assert time.process_time() - started < 10, "too slow"
            except Exception as error:
                failures += 1
                print(f"seed {seed}: {error!r:.200}", flush=True)
            seed += 1
    print(f"{seed - first_seed} cases, {failures} failures")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
