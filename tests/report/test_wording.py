import pytest

from kmerlight.report import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0 bp"), (999, "999 bp"), (1000, "1.00 kb"), (999_700, "1.00 Mb"), (4_639_675, "4.64 Mb"),
     (154_970_224, "155 Mb"), (1_116_458_103, "1.12 Gb")],
)  # fmt: skip
def test_lengths_have_three_digits_and_a_unit(value, text):
    assert wording.bases(value) == text.replace(" ", wording.SPACE)


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (4.6e6, 4.68e6, "4.60 to 4.68 Mb"),
        (4.641e6, 4.644e6, "4.641 to 4.644 Mb"),
        (9e5, 1.2e6, "900 kb to 1.20 Mb"),
    ],
)
def test_a_range_keeps_its_ends_apart(low, high, text):
    assert wording.base_range(low, high).replace(wording.SPACE, " ") == text


@pytest.mark.parametrize(
    ("fraction", "text"), [(0, "0%"), (1e-9, "<0.001%"), (0.00042, "0.042%"), (0.0104, "1.04%"), (1, "100%")]
)
def test_percentages_have_no_exponent(fraction, text):
    assert wording.percent(fraction) == text


@pytest.mark.parametrize(
    ("ks", "text"),
    [
        ([21], "21"),
        ([21, 31, 41], "21, 31 and 41"),
        ([21, 31, 41, 51, 61, 65, 71], "21 to 61 in steps of 10, 65 and 71"),
        (list(range(1, 256)), "1 to 255"),
    ],
)
def test_long_runs_of_k_are_shortened(ks, text):
    assert wording.k_values(ks) == text
