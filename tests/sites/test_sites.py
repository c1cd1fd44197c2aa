"""The sample of sites: the reference's on every engine, and a function of the 21-mers alone."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kmerlight_reference import sites as reference

from benchmarks.simulation.counting import sample_reads
from kmerlight.evidence.evidence import merge_evidence
from kmerlight.evidence.sampler import Sampler
from kmerlight.reads.sequences import batch_sequences
from kmerlight.sites import audit, counting
from kmerlight.sites import site_sample as sample
from kmerlight.sites.audit import alleles_of, site_differences
from kmerlight.sites.site_sample import extract_capacity
from kmerlight.sketch.feeding import feed_files
from kmerlight.sketch.settings import Settings
from tests.sequences import ENGINES, random_bases, reverse_complement, shotgun, write_fastq

READS = shotgun(random_bases(3000, 1), 8, seed=2, error_rate=0.01)
AWKWARD = ["", "ACGT", "N" * 30, "A" * 60, "ACGTACGTACAGTACGTACGT", READS[0][:40] + "N" + READS[1].lower()]


def twin_of(reads, capacity):
    twin = reference.Sites(capacity)
    for read in reads:
        twin.add_read(read)
    return twin


def in_batches(reads, engine, capacity, size, overlap=Sampler.overlap):
    sampler = Sampler(["reads"], engine, capacity)
    for batch in batch_sequences(reads, overlap=overlap, batch_size=size):
        sampler.add(batch)
    return sampler.finish().sites


def of_files(paths, engine="numpy", threads=1):
    sampler = Sampler([path.name for path in paths], engine)
    feed_files(paths, [21], Settings(2**10), engine="numpy", threads=threads, consumers=[sampler])
    return sampler.finish()


@pytest.mark.parametrize("capacity", [4, 100, 3000, 10**5])
@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_gives_the_references_counts(engine, capacity):
    reads = [*READS, *AWKWARD, random_bases(9000, 3)]
    sites, twin = sample_reads(reads, engine, capacity).sites, twin_of(reads, capacity)
    assert (sites.level, alleles_of(sites)) == (twin.level, twin.counts)


@pytest.mark.parametrize("engine", ENGINES)
@settings(max_examples=40)
@given(
    reads=st.lists(st.text("ACGT", min_size=15, max_size=90) | st.text("AACCGGTTN", max_size=90), max_size=8),
    capacity=st.integers(4, 200),
    size=st.integers(25, 300),
    overlap=st.integers(20, 62),
)
def test_any_reads_in_any_batches_give_the_references_counts(engine, reads, capacity, size, overlap):
    sites, twin = in_batches(reads, engine, capacity, size + overlap, overlap), twin_of(reads, capacity)
    assert (sites.level, alleles_of(sites)) == (twin.level, twin.counts)


@pytest.mark.parametrize("engine", ENGINES)
def test_order_and_strand_do_not_matter(engine):
    others = [reverse_complement(read) for read in random.Random(4).sample(READS, len(READS))]
    assert in_batches(others, engine, 500, 777) == in_batches(READS, engine, 500, 10**6)


@pytest.mark.parametrize("engine", ENGINES)
def test_threads_and_the_split_into_files_do_not_matter(engine, tmp_path):
    parts = [write_fastq(tmp_path / f"{n}.fq", READS[n::3]) for n in range(3)]
    threaded = of_files(parts, engine, threads=3)
    assert threaded == of_files(parts)
    assert threaded.sites == of_files([write_fastq(tmp_path / "all.fq", READS)]).sites
    assert threaded.extracts["1.fq"] == sample_reads(READS[1::3], "numpy").sites


def test_the_evidence_of_files_taken_apart_merges_to_that_of_one_pass(tmp_path, monkeypatch):
    monkeypatch.setattr(sample, "CAPACITY", 2048)  # so that three files have to share the extracts' room
    parts = [write_fastq(tmp_path / f"{n}.fq", READS[n::3]) for n in range(3)]
    merged = merge_evidence(of_files([part]) for part in parts)
    assert merged == of_files(parts)
    assert all(extract.level > 0 for extract in merged.extracts.values())


@pytest.mark.parametrize("cut", [0, 3, 120])
def test_samples_of_different_levels_merge_exactly(cut):
    first, second, whole = (
        sample_reads(part, "numpy", 300).sites for part in (READS[:cut], READS[cut:], READS)
    )
    assert first.merge(second, 300) == second.merge(first, 300) == whole


@pytest.mark.parametrize("engine", ENGINES)
def test_a_full_table_halves_its_share_and_keeps_exact_counts(engine):
    genome, capacity = random_bases(200_000, 5), 4096
    sites = sample_reads([genome] * 3, engine, capacity).sites
    assert sites.level == math.ceil(math.log2(len(genome) / capacity))
    assert len(sites.flanks) / sites.share == pytest.approx(len(genome), rel=0.06)
    assert set(sites.counts.sum(axis=1)) == {3}
    assert sites.thinned(500) == sample_reads([genome] * 3, engine, 500).sites


@pytest.mark.parametrize("files", [1, 2, 9, 1000])
def test_the_extracts_of_all_files_fit_in_the_room_of_one_sample(files):
    assert 0 < files * extract_capacity(files) <= sample.CAPACITY


def test_the_alleles_of_a_position_are_kept_together():
    left, right = "AACCGTTAGC", "GGATCATTCA"
    reads = [left + "A" + right] * 3 + [reverse_complement(left + "G" + right)] * 2
    sites = sample_reads(reads, "numpy").sites
    assert (sites.counts.tolist(), sites.gc.tolist()) == ([[3, 0, 2, 0]], [9])


@pytest.mark.parametrize("engine", ENGINES)
def test_a_count_stops_at_its_limit_and_spoils_no_other(engine):
    counter = {"numpy": counting.NumpySiteCounter, "numba": counting.NumbaSiteCounter}[engine](16)
    nearly_full = np.array([reference.MAX_COUNT - 1, 2**22 + 7], np.uint64)
    counter.add(nearly_full)
    counter.add(nearly_full)
    sites = counter.finish()
    assert sites.counts.tolist() == [[reference.MAX_COUNT, 14, 0, 0]]
    assert sites.merge(sites).counts.tolist() == [[reference.MAX_COUNT, 28, 0, 0]]


def test_the_kept_share_is_fair_to_any_gc_content():
    genome = "".join(random.Random(6).choices("ACGT", [35, 15, 15, 35], k=300_000))
    whole = sample_reads([genome], "numpy").sites
    part = whole.thinned(20_000)
    for gc, sites in Counter(whole.gc.tolist()).items():
        expected = sites * part.share
        assert np.sum(part.gc == gc) == pytest.approx(expected, abs=4 * math.sqrt(expected) + 1)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_audit_passes_a_sound_engine(engine):
    assert list(site_differences(READS[:40] + AWKWARD, engine)) == []


def test_the_audit_catches_an_engine_that_miscounts(monkeypatch):
    finish = counting.NumpySiteCounter.finish

    def one_too_many(counter):
        sites = finish(counter)
        sites.entries[0] += 1
        return sites

    monkeypatch.setattr(counting.NumpySiteCounter, "finish", one_too_many)
    assert "other counts" in next(site_differences(READS[:40], "numpy"))


def test_the_audit_catches_an_engine_that_halves_too_soon(monkeypatch):
    monkeypatch.setitem(audit.COUNTERS, "numpy", lambda capacity: counting.NumpySiteCounter(capacity // 4))
    assert "keeps one site in" in next(site_differences(READS[:40], "numpy"))
