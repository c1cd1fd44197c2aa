"""Limits as people type them, in the config, in the sheet and on the command line."""

import json
import re

import pytest

from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import Simulator
from kmerlight import KmerlightError, KmerlightWarning, choose_k
from kmerlight.cli.main import main
from kmerlight.plan.run import plan_run
from kmerlight.qc.limits import Limits, parse


@pytest.mark.parametrize(
    "typed",
    [
        "4.6m",
        "4.6 Mb",
        "4,600,000",
        "4.6Mbp",
        "4,6 M",
        "4600000",
        4_600_000,
        4.6e6,
        "4.6E+06",
        "4 600 000",
        "4.600.000",
        "4600 kb",
        "0.0046g",
        "~4.6\N{NO-BREAK SPACE}Mb",
    ],
)
def test_one_size_allows_a_fifth_either_way(typed):
    assert parse("expected_size", typed) == (3_680_000, 5_520_000)


@pytest.mark.parametrize(
    "typed",
    [
        "4-5.5m",
        "4m - 5.5m",
        "4\N{EN DASH}5.5 Mb",
        "4 to 5.5 Mb",
        "4000k-5.5m",
        "4,000,000-5,500,000",
        [4e6, "5.5m"],
    ],
)
def test_a_range_of_sizes_is_taken_as_it_is(typed):
    assert parse("expected_size", typed) == (4_000_000, 5_500_000)


def test_other_limits_take_their_usual_forms():
    assert {parse("max_contamination", each) for each in (0.05, "5%", "5 %", "0,05", "0.050")} == {0.05}
    assert {parse("min_coverage", each) for each in (30, "30x", "30 X", "30.0")} == {30}
    assert [parse("negative_control", each) for each in ("Yes", "TRUE", "no", "0")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        *(("expected_size", each) for each in ("4.6", "large", "5-4m", "4.6 mm", "nan")),
        *(("max_contamination", each) for each in ("5", "-1%", "low")),
        *(("min_coverage", each) for each in ("deep", "-3", "inf")),
    ],
)
def test_a_mistake_in_the_config_names_its_key_and_the_cure(name, typed):
    with pytest.raises(KmerlightError, match=f"config key {name} is '{typed}'. Write .* such as"):
        plan_run({"samples": {"a": "a.fq"}, name: typed}, files_exist=False)


def planned(folder, sheet, **config):
    for name in "a.fq", "b.fq", "c.fq", "species.fa":
        (folder / name).touch()
    (folder / "my.csv").write_text(sheet)
    return plan_run({"samples": folder / "my.csv", **config}).samples


def test_a_column_overrides_the_config_for_its_sample(tmp_path):
    sheet = (
        "sample,reads,Min coverage,expected_genome,negative_control\na,a.fq,50x,species.fa,\nb,b.fq,NA,,yes"
    )
    first, second = planned(tmp_path, sheet, min_coverage=30, max_contamination="2%")
    assert first.limits == Limits(50, 0.02, None, str(tmp_path / "species.fa"))
    assert second.limits == Limits(30, 0.02, negative_control=True)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("expected_size", "large"),
        ("expected_genome", "E. coli"),
        ("expected_genome", "gone.fa"),
        ("min_coverage", "high"),
        ("negative_control", "NTC7"),
    ],
)
def test_a_column_that_holds_something_else_warns_and_stops_nothing(tmp_path, name, typed):
    with pytest.warns(KmerlightWarning, match=f"row 2: this cell is not used: {name} is '{typed}'"):
        [sample] = planned(tmp_path, f"sample,reads,{name}\na,a.fq,{typed}", min_coverage=30)
    assert sample.limits == Limits(min_coverage=30)


def test_the_lab_s_columns_are_kept_as_text_and_a_sample_s_rows_are_joined(tmp_path):
    sheet = "well,sample,reads,lane,lot\nA01,a,a.fq,1,007\nA01,a,b.fq,2,\nB1,b,c.fq,1,NA"
    assert [sample.columns for sample in planned(tmp_path, sheet)] == [
        {"well": "A01", "lane": "1; 2", "lot": "007"},
        {"well": "B1", "lane": "1", "lot": "NA"},
    ]


def test_choose_k_takes_the_limits_as_options_and_as_keywords(tmp_path, capsys):
    lab = Simulator(1)
    genome = lab.genome(40_000)
    reads = write_sequences(tmp_path / "reads.fq", lab.reads([genome], 22))
    relative = write_sequences(tmp_path / "relative.fa", lab.mutate(genome, 0.02))
    options = ["-k21", "-t1", "--min-coverage=30x", "--expected-size=40k", f"--expected-genome={relative}"]
    assert main(["choose-k", str(reads), *options, "-o", str(tmp_path)]) == 0
    choice = json.loads((tmp_path / "choice.json").read_text())
    assert (choice["status"], choice["qc"]) == ("ok", "fail")
    assert re.fullmatch(
        r"Coverage is 2[12]\.\dx, and the limit is 30x. Sequence about 3[12]0 kb more.", choice["qc_reason"]
    )
    assert choice["expected_identity"] == pytest.approx(0.98, abs=0.003)
    assert f"qc: fail. {choice['qc_reason']}" in capsys.readouterr().out
    assert choice["qc_reason"] in (tmp_path / "report.html").read_text()
    assert choose_k(reads, k=21, threads=1, min_coverage=30).qc_reason == choice["qc_reason"]
    assert choose_k(reads, k=21, threads=1, min_coverage=20, expected_genome=relative).qc == "pass"
