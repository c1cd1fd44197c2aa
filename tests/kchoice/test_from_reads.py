"""The choice of k, from reads."""

import json

import numpy as np
import pytest

from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import TRUSEQ, Simulator, windows, with_tails
from kmerlight import choose_k


@pytest.fixture(scope="module")
def choices(tmp_path_factory):
    """One diploid, with its haplotypes read at random and in turns. The turns make its first peak narrow."""
    lab, folder = Simulator(2), tmp_path_factory.mktemp("reads")
    strands = windows(np.stack(lab.haplotypes(lab.genome(60_000), 0.01)), 150, axis=1)
    starts = np.sort(lab.rng.integers(strands.shape[1], size=28_000))
    orders = lab.rng.integers(2, size=len(starts)), np.arange(len(starts)) % 2
    files = (
        write_sequences(folder / "reads.fa", lab.mutate(strands[each, starts], 0.005)) for each in orders
    )
    return [choose_k(file, threads=1, counters=2**16) for file in files]


def test_a_first_peak_that_is_narrower_than_poissons_does_not_move_the_choice(choices):
    at_random, in_turns = choices
    assert at_random.status == in_turns.status == "ok"
    assert 21 <= at_random.best_k <= 41
    assert in_turns.best_k == pytest.approx(at_random.best_k, abs=10)


def test_the_page_gives_command_lines_the_range_and_the_forecast(choices, tmp_path):
    choice = choices[0]
    choice.write(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"-kmer-size {choice.merged_k} -abundance-min {choice.merged_cutoff} " in page
    assert json.loads((tmp_path / "choice.json").read_text())["commands"] == choice.commands
    assert all(words in page for words in ('data-name="breaks"', ">heterozygosity<", "&nbsp;(chosen)"))
    assert "from {} to {} should do about as well".format(*choice.k_range) in page
    assert "Hardly. Even 8 times the reads" in page


def test_the_exact_total_takes_most_of_the_sampling_noise_out_of_the_genomic_kmers(tmp_path):
    lab, size = Simulator(3), 150_000
    reads = write_sequences(tmp_path / "reads.fa", lab.reads([lab.genome(size)], 30))
    fits = [choose_k(reads, k=31, ploidy=1, counters=2**12, seed=seed, evidence=False) for seed in range(8)]
    errors = np.array([fit.profile.genomic_kmers - size for fit in fits])
    plain_error = np.sqrt(size / fits[0].histograms[31].sampling_rate)
    assert np.sqrt(np.mean(errors**2)) < plain_error / 3
    assert all(abs(errors) < 3 * fits[0].profile.genomic_kmers_se)


def test_adapters_call_for_a_longer_k_than_the_same_reads_trimmed_and_leave_the_size_alone(tmp_path):
    lab, size = Simulator(4), 100_000
    rows = lab.fragments([lab.genome(size)], 40)
    inserts = lab.rng.normal(150, 50, len(rows)).astype(int).clip(30, 150)
    rows = lab.mutate(with_tails(rows, inserts, TRUSEQ), 0.003)
    files = {
        "whole.fa": rows,
        "trimmed.fa": [row[:insert] for row, insert in zip(rows, inserts, strict=True)],
    }
    whole, trimmed = (
        choose_k(write_sequences(tmp_path / name, reads), threads=1, counters=2**16)
        for name, reads in files.items()
    )
    assert whole.best_k > trimmed.best_k
    assert whole.profile.genome_size == pytest.approx(trimmed.profile.genome_size, rel=0.008)
    assert whole.profile.genome_size_low < size < whole.profile.genome_size_high
