import pytest

from tests.reads import trials


@pytest.mark.parametrize(
    ("trial", "seeds"),
    [
        pytest.param(trials.sound_file, 120, id="sound files give their reads"),
        pytest.param(trials.damaged_text, 250, id="damaged text is judged alike"),
        pytest.param(trials.damaged_compression, 100, id="damaged compression is judged alike"),
        pytest.param(trials.damaged_bam, 15, id="damaged BAM is judged alike by both engines"),
    ],
)
def test_readers_agree_over_random_layouts_and_block_sizes(trial, seeds, tmp_path):
    for seed in range(seeds):
        trial(seed, tmp_path / f"seed{seed}")
