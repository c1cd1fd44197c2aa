import csv
import io
from pathlib import Path

import pytest

from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import kmergenie_table, summary_table
from tests.report import made_up
from tests.report.made_up import read_summary


def rows_of(*summaries):
    return list(csv.DictReader(io.StringIO(summary_table(summaries), newline=""), delimiter="\t"))


def unfitted(name, reason="No peak."):
    return SampleSummary(name, made_up.unfitted_choice(reason), [])


def test_histograms_dat_has_kmergenies_columns_and_na_for_a_failed_fit():
    profiles = [made_up.fitted(21)[1], made_up.fitted(31, "no_fit")[1]]
    assert kmergenie_table(profiles) == "k genomic.kmers cov.cutoff\n21 4642100 5\n31 NA NA\n"


@pytest.mark.parametrize(("status", "text"), [("ok", "31\n"), ("no_fit", "NA\n")])
def test_best_k_txt_holds_the_number_alone_or_na(tmp_path, status, text):
    assert (made_up.write_sample(tmp_path, status=status) / "best_k.txt").read_text() == text


def test_summary_row_quotes_the_choice_and_its_profile(tmp_path):
    (row,) = rows_of(read_summary(made_up.write_sample(tmp_path, ploidy=2) / "choice.json"))
    assert list(row.items()) == [
        ("sample", "ecoli"),
        ("status", "ok"),
        ("best_k", "31"),
        ("genome_size", "4640000"),
        ("genome_size_low", "4593600"),
        ("genome_size_high", "4686400"),
        ("ploidy", "2"),
        ("heterozygosity", "0.0104"),
        ("unique_length", "4408000"),
        ("repeat_length", "232000"),
        ("base_coverage", "37.5"),
        ("kmer_coverage", "30"),
        ("error_rate", "0.002"),
        ("profile_k", "21"),
        ("coverage_cutoff", "5"),
        ("reads", "1000000"),
        ("bases", "150000000"),
        ("reason", "Coverage supports this k."),
        ("warnings", "NA"),
        ("doubtful", "NA"),
        *((column, "NA") for column in ("elements", "gc_content", "unpaired_length")),
        *((column, "NA") for column in ("genome_size_with_unpaired", "foreign_length", "technical_share")),
        *((column, "NA") for column in ("qv", "qv_low", "qv_high", "completeness", "false_duplication")),
        ("findings", "NA"),
        *(
            (column, "NA")
            for column in ("minor_share", "qv_adjusted", "completeness_adjusted", "foreign_share", "read_n50")
        ),
        ("qc", "pass"),
        ("qc_reason", "A genome of 4.64 Mb, at 75x."),
        *((column, "NA") for column in ("expected_identity", "likely_source", "likely_source_share")),
    ]


def test_a_reliable_samples_warnings_and_findings_reach_the_summary(tmp_path):
    folder = made_up.write_sample(
        tmp_path, changes={"warnings": ["Capped.", "A plasmid?"], "findings": ["a", "b"]}
    )
    (row,) = rows_of(read_summary(folder / "choice.json"))
    assert (row["status"], row["warnings"], row["findings"]) == ("ok", "Capped. A plasmid?", "a,b")


def test_a_sure_k_with_a_doubtful_size_is_unreliable_in_the_summary_which_says_why(tmp_path):
    folder = made_up.write_sample(tmp_path, ks=[21], changes=made_up.SIZE_IN_DOUBT)
    (row,) = rows_of(read_summary(folder / "choice.json"))
    assert (row["status"], row["doubtful"]) == ("unreliable", "genome_size")
    assert row["reason"] == "The tail is cut off."


def test_an_assemblys_grade_reaches_the_summary_with_its_warnings(tmp_path):
    grade = made_up.grade(qv_high=None, qv_is_lower_bound=True, warnings=("A bound.",), findings=("bound",))
    (row,) = rows_of(read_summary(made_up.write_sample(tmp_path, ks=[21], grade=grade) / "choice.json"))
    expected = {
        "qv": "40.3",
        "qv_high": "NA",
        "completeness": "0.9",
        "warnings": "A bound.",
        "findings": "bound",
    }
    assert expected.items() <= row.items()


def test_unfitted_sample_has_na_and_its_reason_on_one_line():
    (row,) = rows_of(unfitted("soil", "No peak.\nSequence\tmore."))
    assert (row.pop("sample"), row.pop("status"), row.pop("reason")) == (
        "soil",
        "no_fit",
        "No peak. Sequence more.",
    )
    assert (row.pop("qc"), row.pop("qc_reason")) == ("fail", "No peak. Sequence more.")
    assert set(row.values()) == {"NA"}


@pytest.mark.parametrize("name", [name for name in made_up.AWKWARD_NAMES if name != "=cmd"])
def test_harmless_names_stay_exactly_as_typed(name):
    assert rows_of(unfitted(name))[0]["sample"] == name
    assert summary_table([unfitted(name)]).splitlines()[1].split("\t")[0] == name


@pytest.mark.parametrize("name", ["=cmd", "+1+1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1"])
def test_a_name_that_a_spreadsheet_would_run_gets_an_apostrophe(name):
    assert rows_of(unfitted(name))[0]["sample"] == f"'{name}"


@pytest.mark.parametrize("name", ['"=1+1"', '"open', "a\t=1", "a\n=1"])
def test_quotes_and_separators_in_a_name_do_not_make_new_cells(name):
    rows = rows_of(unfitted(name), unfitted("next"))
    assert [(row["sample"], row["status"]) for row in rows] == [(name, "no_fit"), ("next", "no_fit")]


def test_a_choice_json_of_the_first_release_still_opens():
    (row,) = rows_of(read_summary(Path(__file__).with_name("choice-0.1.0.json")))
    assert (row["status"], row["best_k"], row["ploidy"], row["findings"]) == ("ok", "89", "2", "NA")


def test_what_the_reads_add_reaches_the_summary(tmp_path):
    folder = made_up.write_sample(tmp_path, ks=[21], changes=made_up.FROM_THE_READS)
    (row,) = rows_of(read_summary(folder / "choice.json"))
    expected = {
        "elements": "5012x40,150000x8.5",
        "gc_content": "0.41",
        "unpaired_length": "450000",
        "genome_size_with_unpaired": "4865000",
        "foreign_length": "520000",
        "technical_share": "0.161",
    }
    assert expected.items() <= row.items()
