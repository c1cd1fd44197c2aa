import json
import shutil
import subprocess

import pytest

from kmerlight.outputs import write_files
from kmerlight.report.run_page import run_files
from tests.report import chromium, made_up
from tests.report.made_up import read_summary

MULTIQC = shutil.which("multiqc")
needs_multiqc = pytest.mark.skipif(not MULTIQC, reason="needs multiqc on PATH")


def run_multiqc(output, *arguments):
    offline = ["--no-version-check", "--no-megaqc-upload", "--no-ai"]
    subprocess.run([MULTIQC, *offline, "--outdir", output, *arguments], check=True, cwd=output)
    return json.loads((output / "multiqc_data/multiqc_data.json").read_text())


def run_of_one(folder, name, status):
    sample = made_up.write_sample(folder / name, name, status)
    write_files(run_files({sample: read_summary(sample / "choice.json")}, folder))
    return folder


def test_doubtful_samples_get_a_reason_and_neither_figures_nor_a_curve(results):
    (rows,) = json.loads((results / "kmerlight_summary_mqc.json").read_text())["data"]
    (curves,) = json.loads((results / "kmerlight_genomic_kmers_mqc.json").read_text())["data"]
    assert rows["unsure"].pop("reason").startswith("The genome could be twice as large.")
    assert rows["unsure"].pop("qc_reason").startswith("The genome could be twice as large.")
    assert rows["unsure"] == {"qc": "fail", "status": "unreliable", "findings": "files_differ"}
    assert "unsure" not in curves
    assert (rows["s10"]["best_k"], rows["s10"]["genome_size"]) == (31, 900_000)
    assert (rows["s10"]["warnings"], rows["s10"]["findings"]) == ("A plasmid?", "deep_element")
    assert (rows["s9"]["qv"], rows["s9"]["completeness_percent"]) == (40.3, 90)
    assert curves["s10"] == [[21, 902_100], [31, 903_100], [41, 904_100]]


def test_what_the_reads_add_gets_columns(tmp_path):
    sample = made_up.write_sample(tmp_path, ks=[21], changes=made_up.FROM_THE_READS)
    files = run_files({sample: read_summary(sample / "choice.json")}, tmp_path)
    table = json.loads(files[tmp_path / "kmerlight_summary_mqc.json"])
    row = table["data"][0]["ecoli"]
    assert row.keys() <= table["headers"].keys()
    columns = ["gc_percent", "unpaired_length", "foreign_length", "technical_percent"]
    assert [row[column] for column in columns] == pytest.approx([41, 450_000, 520_000, 16.1])


@pytest.mark.slow
@needs_multiqc
def test_multiqc_shows_the_table_and_plot_with_names_as_typed(browser, results, tmp_path):
    data = run_multiqc(tmp_path, "--strict", results)
    assert data["report_saved_raw_data"]["multiqc_kmerlight_summary"]["s10"]["genome_size"] == 900_000
    (plot,) = (plot for name, plot in data["report_plot_data"].items() if "genomic_kmers" in name)
    lines = {line["name"]: line["pairs"] for line in plot["datasets"][0]["lines"]}
    assert lines["s9"] == [[k, 1_200_000_000 + 100 * k] for k in range(21, 122, 20)]
    chromium.visit(browser, tmp_path / "multiqc_report.html")
    names = browser.execute_script(
        "return [...document.querySelectorAll('.th-sample-name')].map(e => e.textContent)"
    )
    assert set(made_up.AWKWARD_NAMES) <= set(names)


@pytest.mark.slow
@needs_multiqc
def test_multiqc_keeps_both_of_two_runs_though_one_has_no_fit(tmp_path):
    runs = [run_of_one(tmp_path / "first", "ecoli", "ok"), run_of_one(tmp_path / "second", "soil", "no_fit")]
    tables = [
        table
        for name, table in run_multiqc(tmp_path, *runs)["report_saved_raw_data"].items()
        if "summary" in name
    ]
    assert {name: row["status"] for table in tables for name, row in table.items()} == {
        "ecoli": "ok",
        "soil": "no_fit",
    }
