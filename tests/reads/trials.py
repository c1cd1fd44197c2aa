"""Single seeded trials of the block parser against the reference's reader, for the tests and the fuzzer."""

import gzip
import itertools
import random

from kmerlight_reference.reader import read_sequences

from kmerlight.errors import KmerlightError
from tests.reads import layouts
from tests.reads.support import bgzf, exact, normalized, reads_in_order, scanned_quietly

REFUSED = "refused"


def _by_blocks(path, **options):
    try:
        return scanned_quietly(path, **options)
    except KmerlightError as error:
        assert str(error).startswith(f"{path}: ") and "\n" not in str(error)
        return str(error)


def _verdict(outcome):
    return REFUSED if isinstance(outcome, str) else outcome


def sound_file(seed, path):
    rng = random.Random(seed)
    make = rng.choice([layouts.random_fastx] * 4 + [layouts.random_sam, layouts.random_bam])
    sequences, data = make(rng)
    if make is layouts.random_bam:
        data = rng.choice([bytes, gzip.compress])(bgzf(data, rng.choice([50, 60000])))
    elif rng.random() < 0.2:
        data = layouts.compressed(rng, data)
    path.write_bytes(data)
    assert list(read_sequences(path)) == sequences
    assert _by_blocks(path, **layouts.random_options(rng)) == exact(sequences)
    assert reads_in_order(path, **layouts.random_options(rng)) == list(map(normalized, sequences))
    first = rng.randrange(len(sequences) + 2)
    expected = exact(itertools.islice(sequences, first))
    assert _by_blocks(path, max_reads=first, **layouts.random_options(rng)) == expected


def damaged_text(seed, path):
    """What is read is what the reference reads, and a refusal's words depend on the file alone."""
    rng = random.Random(seed)
    _, data = rng.choice([layouts.random_fastx] * 4 + [layouts.random_sam])(rng)
    path.write_bytes(layouts.damaged(rng, data))
    outcome = _by_blocks(path, **layouts.random_options(rng))
    assert isinstance(outcome, str) or outcome == exact(read_sequences(path))
    assert _by_blocks(path, **layouts.random_options(rng)) == outcome


def damaged_compression(seed, path):
    rng = random.Random(seed)
    _, data = layouts.random_fastx(rng)
    path.write_bytes(layouts.damaged(rng, layouts.compressed(rng, data)))
    outcome = _by_blocks(path, **layouts.random_options(rng))
    assert isinstance(outcome, str) or outcome == exact(read_sequences(path))
    assert _verdict(_by_blocks(path, **layouts.random_options(rng))) == _verdict(outcome)


def damaged_bam(seed, path):
    """The damage is beneath sound checksums. htslib checks more fields, so it may refuse what we read."""
    rng = random.Random(seed)
    _, data = layouts.random_bam(rng)
    path.write_bytes(bgzf(data[:4] + layouts.damaged(rng, data[4:])))
    compiled, plain = (layouts.random_options(rng) | {"compiled": compiled} for compiled in (True, False))
    ours, by_htslib = _by_blocks(path, **compiled), _by_blocks(path, **plain)
    assert _by_blocks(path, **layouts.random_options(rng) | {"compiled": True}) == ours
    assert isinstance(by_htslib, str) or by_htslib == ours


TRIALS = sound_file, damaged_text, damaged_compression, damaged_bam
