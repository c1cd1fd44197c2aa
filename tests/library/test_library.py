"""The sample of reads: adapters, tails and cut sites are found, and what merely looks like them is not."""

import gzip
from pathlib import Path

import numpy as np
import pytest

from benchmarks.simulation import reads as simulated
from benchmarks.simulation.counting import batch_rows
from benchmarks.simulation.reads import Simulator, codes
from kmerlight.library import read_sample
from kmerlight.library.adapters import KITS
from kmerlight.library.read_sample import ReadSampler, letters
from kmerlight.library.study import study_reads
from kmerlight.reads.sequences import batch_sequences

GENOME = Simulator(0).genome(100_000)
TRUSEQ = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATTACTCGATCTCGTATGCCGTCTTCTGCTTG"
UNLISTED = letters(Simulator(1).genome(64))


def profile(batches):
    sampler = ReadSampler()
    for batch in batches:
        sampler.add(batch)
    return study_reads(sampler.finish(), sampler.reads, sampler.bases)[0]


def sequenced(rows, error=0.005):
    return profile(batch_rows(Simulator(2).mutate(rows, error)))


def shotgun(genome=GENOME, length=150, reads=4000):
    return Simulator(3).fragments([genome], reads * length / len(genome), length)


def with_tails(rows, share, tail, shortest=20, longest=None):
    """A share of the reads leave their inserts, run through `tail`, and read G. Also gives the inserts."""
    rng, length = np.random.default_rng(4), rows.shape[1]
    inserts = rng.integers(shortest, longest or length, len(rows))
    inserts[rng.random(len(rows)) >= share] = length
    return simulated.with_tails(rows, inserts, tail), inserts


def trimmed_read_length(library):
    return library.bases * (1 - library.technical_bases) / (library.reads - library.counts.emptied_reads)


def is_clean(library):
    return (library.adapters, library.technical_bases, library.cut_site) == ((), 0, None)


@pytest.mark.parametrize(("kit", "adapter"), [(kit, each) for kit, own in KITS.items() for each in own])
def test_the_adapter_of_each_kit_is_named_and_measured(kit, adapter):
    rows, inserts = with_tails(shotgun(reads=600), 0.3, adapter)
    library = sequenced(rows)
    assert library.adapters == (kit,)
    assert library.adapter_bases == pytest.approx(1 - inserts.mean() / 150, rel=0.02)


@pytest.mark.parametrize("adapter", [TRUSEQ, UNLISTED, ""], ids=["listed", "unlisted", "poly-G"])
@pytest.mark.parametrize(("length", "share"), [(75, 0.5), (150, 0.03), (250, 0.9)])
def test_what_is_left_is_what_trimming_would_leave(adapter, length, share):
    rows, inserts = with_tails(shotgun(length=length), share, adapter)
    library = sequenced(rows)
    assert bool(library.adapters) == bool(adapter)
    assert trimmed_read_length(library) == pytest.approx(inserts.mean(), rel=0.01)
    for k in (21, 55):
        technical, genomic = (
            (part - k + 1).clip(0).mean() / (length - k + 1) for part in (length - inserts, inserts)
        )
        assert library.technical_share(k) == pytest.approx(technical, rel=0.04, abs=0.001)
        assert library.junction_share(k) == pytest.approx(1 - technical - genomic, rel=0.05, abs=0.001)


@pytest.mark.parametrize(
    "adapter", [TRUSEQ, TRUSEQ[1:], UNLISTED], ids=["listed", "without its A", "unlisted"]
)
@pytest.mark.parametrize("share", [0.02, 0.6])
def test_dimers_are_counted(adapter, share):
    rows, inserts = with_tails(shotgun(), share, adapter, 0, 1)
    library = sequenced(rows)
    assert library.dimer_reads == pytest.approx(np.mean(inserts == 0), rel=0.02)
    assert (trimmed_read_length(library), library.cut_site) == (pytest.approx(150, rel=0.01), None)


def test_short_inserts_are_no_dimers():
    library = sequenced(with_tails(shotgun(), 0.2, TRUSEQ, 15, 30)[0])
    assert library.dimer_reads == 0 < sum(library.counts.adapter_reads.values())


def test_an_unlisted_adapter_is_found_across_an_index_that_varies():
    parts = [
        with_tails(rows, 0.2, UNLISTED[:22] + letters(Simulator(n).genome(8)) + UNLISTED[22:])
        for n, rows in enumerate(np.array_split(shotgun(), 12), 10)
    ]
    rows, inserts = map(np.concatenate, zip(*parts, strict=True))
    assert sequenced(rows).technical_bases == pytest.approx(1 - inserts.mean() / 150, rel=0.03)


def test_an_adapter_is_found_in_reads_that_end_soon_after_it_starts():
    rows, inserts = with_tails(shotgun(length=51), 0.1, KITS["Illumina Nextera"][0], shortest=36)
    library = sequenced(rows)
    assert library.adapters == ("Illumina Nextera",)
    assert library.adapter_bases == pytest.approx(1 - inserts.mean() / 51, rel=0.15)


def test_a_deep_element_that_starts_like_an_adapter_is_genome():
    unit = np.r_[GENOME[:100], codes(TRUSEQ[:14]), GENOME[100:200]]
    assert is_clean(sequenced(shotgun(with_copies(unit, 200), length=51)))


@pytest.mark.parametrize("length", [35, 150])
def test_the_ends_of_a_linear_genome_are_no_adapters(length):
    phage = GENOME[:40_000]
    ends = np.repeat([phage[:length], 3 - phage[::-1][:length]], 300, axis=0)
    assert is_clean(sequenced(np.r_[shotgun(phage[200:-200], length, 20_000), ends]))


def test_transcripts_have_no_cut_site_and_no_adapter():
    """A few are abundant, and many reads start with the G of a template switch."""
    rng = np.random.default_rng(8)
    starts = np.r_[rng.integers(20_000, size=3000), np.repeat([1000, 5000], 1500)]
    rows = GENOME[starts[:, None] + np.arange(75)]
    rows[:3000:2, :3] = codes("GGG")
    assert is_clean(sequenced(rows))


@pytest.mark.parametrize("spacers", [1, 6])
def test_amplicons_are_no_shotgun_library_but_a_deep_phage_is(spacers):
    rng = np.random.default_rng(9)
    starts = 1000 * rng.integers(30, size=4000) + rng.integers(spacers, size=4000)
    assert not sequenced(GENOME[starts[:, None] + np.arange(150)]).is_shotgun
    assert sequenced(shotgun(GENOME[:3000], reads=20_000)).is_shotgun


def test_a_trace_of_adapter_is_not_reported():
    assert is_clean(sequenced(with_tails(shotgun(), 0.001, TRUSEQ)[0]))


def with_copies(unit, copies, divergence=0.0):
    simulator, genome = Simulator(5), GENOME.copy()
    for start in np.linspace(0, len(genome) - len(unit), copies, dtype=int):
        genome[start : start + len(unit)] = simulator.mutate(unit, divergence)
    return genome


REPEATS = {
    "none": GENOME,
    "poly-A tracts": with_copies(codes("A" * 40), 300),
    "poly-G tracts": with_copies(codes("G" * 25), 300),
    "telomeres": with_copies(codes("TTAGGG" * 1000), 3),
    "a satellite": with_copies(np.tile(GENOME[:171], 100), 2, 0.02),
    "a diverged element with a tail": with_copies(np.r_[GENOME[:280], codes("A" * 25)], 100, 0.1),
    "a short exact element": with_copies(GENOME[:35], 400),
    "a deep plasmid": np.r_[GENOME, np.tile(Simulator(6).genome(2000), 60)],
}


@pytest.mark.parametrize("one_strand", [False, True])
@pytest.mark.parametrize("repeat", REPEATS)
def test_a_repeat_is_genome(repeat, one_strand):
    rows = shotgun(REPEATS[repeat], reads=6000)
    library = sequenced(rows[1::2] if one_strand else rows)
    # Read from one strand only, tracts of G cannot be told from tails.
    assert is_clean(library) != (one_strand and repeat == "poly-G tracts")


def test_tails_are_told_from_the_genomes_own_runs_of_g():
    rows, inserts = with_tails(shotgun(REPEATS["poly-G tracts"]), 0.1, "", longest=130)
    assert sequenced(rows).poly_g_bases == pytest.approx(1 - inserts.mean() / 150, rel=0.05)


@pytest.mark.parametrize("share", [0.2, 1])
@pytest.mark.parametrize("length", [6, 24, 40])
def test_a_linker_with_genome_after_it_is_no_dimer_and_no_cut_site(length, share):
    rows = shotgun()
    rows[: int(share * len(rows)), :length] = codes(UNLISTED[:length])
    assert is_clean(sequenced(rows))


def test_the_conserved_part_of_amplicons_is_no_adapter():
    simulator = Simulator(7)
    kinds = [np.r_[simulator.genome(20 + 7 * n), GENOME[:150]][:150] for n in range(12)]
    assert sequenced(np.repeat(kinds, 300, axis=0)).adapters == ()


@pytest.mark.parametrize(("motif", "barcode"), [("TGCAG", 0), ("CGG", 0), ("AATTC", 6)])
def test_restriction_tags_show_their_cut_site(motif, barcode):
    tags = shotgun(reads=300)
    tags[:, barcode : barcode + len(motif)] = codes(motif)
    library = sequenced(np.repeat(tags, 15, axis=0))
    assert (library.cut_site, library.adapters) == (motif, ())


def test_duplicated_shotgun_reads_have_no_cut_site():
    assert is_clean(sequenced(np.repeat(shotgun(reads=300), 15, axis=0)))


def test_long_reads_are_clean_and_their_kmers_are_counted():
    library = sequenced(shotgun(length=12_000, reads=40))
    assert is_clean(library)
    assert (library.counts.sampled_reads, library.counts.kmers[20]) == (40, 40 * (12_000 - 20))


@pytest.fixture
def small_sample(monkeypatch):
    monkeypatch.setattr(read_sample, "MOST_STRETCHES", 100)


def test_the_sample_is_spread_over_a_large_file_and_stays_small(small_sample):
    rows = shotgun(reads=20_000)
    rows[-5000:] = codes((TRUSEQ + "G" * 150)[:150])
    library = sequenced(rows)
    assert library.dimer_reads == pytest.approx(0.25, abs=0.02)
    assert library.reads == 20_000 and 650 < library.counts.sampled_reads < 1400


def test_the_sample_is_fixed_by_the_file_whatever_its_batches_and_their_order(small_sample):
    reads = list(map(letters, with_tails(shotgun(), 0.3, TRUSEQ)[0]))
    whole = profile(batch_sequences(reads, overlap=20))
    assert whole.adapters and whole == profile(list(batch_sequences(reads, overlap=62, batch_size=999))[::-1])


def test_files_add_up_by_their_size():
    dirty, clean = sequenced(with_tails(shotgun(reads=1000), 0.4, TRUSEQ)[0]), sequenced(shotgun(reads=3000))
    assert dirty.merge(clean) == clean.merge(dirty)
    assert dirty.merge(clean).adapter_bases == pytest.approx(dirty.adapter_bases / 4)


@pytest.mark.parametrize(
    ("name", "adapters", "has_cut_site"),
    [
        ("velvet/tests/read1.fq.gz", ("Illumina TruSeq",), False),
        ("seqkit-examples/tests/Illimina1.8.fq.gz", (), False),
        ("seqkit-examples/tests/nanopore.fq.gz", (), False),
        ("seqkit-examples/tests/reads_1.fq.gz", (), True),  # 16S amplicons, which start at their primer
    ],
)
def test_debians_real_reads(name, adapters, has_cut_site):
    if not (path := Path("/usr/share/doc", name)).exists():
        pytest.skip("needs Debian's velvet-tests and seqkit-examples")
    reads = gzip.decompress(path.read_bytes()).splitlines()[1::4]
    library = profile(batch_sequences(reads, overlap=20))
    assert (library.adapters, bool(library.cut_site)) == (adapters, has_cut_site)


@pytest.mark.parametrize("batch_size", [700, 4096, 10**6])
def test_the_n50_of_long_reads_is_exact_however_they_fall_into_batches(batch_size):
    lengths = [150, 999, 30_400, 1000, 0, 8649, 12_000, 90, 90, 5200, 8600]
    library = profile(
        batch_sequences([letters(GENOME[:n]) for n in lengths], batch_size=batch_size, overlap=20)
    )
    by_length = {"1000": 1000, "5200": 5200, "8600": 8600 + 8649, "12000": 12_000, "30000": 30_400}
    assert library.counts.long_read_bases == by_length
    assert library.read_n50 == library.merge(library).read_n50 == 12_000
    assert library.merge(sequenced(shotgun(reads=1000))).read_n50 is None


@pytest.mark.parametrize("batch_size", [499, 1000, 1501, 5000, 40_000])
def test_a_few_long_reads_are_found_among_many_short_ones(batch_size):
    chances = [0.32, 0.32, 0.32, 0.01, 0.01, 0.01, 0.01]
    lengths = np.random.default_rng(batch_size).choice([0, 100, 499, 999, 1000, 1100, 2500], 3000, p=chances)
    library = profile(
        batch_sequences([letters(GENOME[:n]) for n in lengths], batch_size=batch_size, overlap=20)
    )
    assert library.counts.long_read_bases == {str(n): lengths[lengths == n].sum() for n in (1000, 1100, 2500)}
