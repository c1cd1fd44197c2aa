import pytest

from kmerlight.errors import UsageError
from kmerlight.reads.sequences import batch_sequences
from tests.reads.support import K, content_of, exact, random_reads

READS = [*random_reads(5, 70), "", "acguNNé?ACGTACGT\nAC", "AC"]


@pytest.mark.parametrize("batch_size", [1, 3, K, 64, 10_000])
def test_batches_hold_each_kmer_once(batch_size):
    batches = list(batch_sequences(iter(READS), overlap=K - 1, batch_size=batch_size))
    assert content_of(batches) == exact(READS)
    assert max(len(batch.codes) - batch.overlap for batch in batches) <= batch_size


def test_bytes_and_strings_may_be_mixed():
    assert content_of(list(batch_sequences([b"ACGTAC", "GGTACA"], overlap=K - 1))) == exact(
        ["ACGTAC", "GGTACA"]
    )


def test_one_string_is_not_taken_for_many_reads():
    with pytest.raises(UsageError, match="put it in a list"):
        next(batch_sequences("ACGT", overlap=0))
