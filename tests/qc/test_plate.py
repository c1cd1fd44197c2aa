"""A plate with each kind of well, from its folder to its verdicts and its page."""

import csv
import dataclasses
import json
import re

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import Simulator
from kmerlight.compare.comparison import RunComparison
from kmerlight.outputs import write_files
from kmerlight.plan.run import plan_run
from kmerlight.report.run_page import run_files
from kmerlight.report.summary import SheetRow
from tests.report import made_up
from tests.report.chromium import visit
from tests.workflow.project import BIN, Project

SIZE = 60_000
CONFIG = "ks=21", "engine=numpy", "counters=65536", "min_coverage=30", "expected_size=60k"
# The verdict on each well, and words of its reason.
WELLS = {
    "good": ("pass", r"A genome of [\d.]+ kb, at 4\dx, and 9[78]\.\d% identical to the expected one\.$"),
    "twin": ("pass", "A genome of"),
    "source": ("pass", "A genome of"),
    "thin": ("fail", r"Coverage is 2[12]\.\dx, and the limit is 30x\. Sequence about 4[789]0 kb more\.$"),
    "two_strains": (
        "fail",
        r"(19|20|21)\.\d% of the reads come from a second strain, and the limit is 5%\. Purify",
    ),
    "tainted": ("fail", r"(9|10)\.\d% of the reads come from another organism.* from the sample “source”\.$"),
    "mislabelled": ("fail", r"The genome is unrelated to species\.fa, .* Check the label"),
    "too_small": ("fail", r"The genome has [\d.]+ kb, where 48 kb to 72 kb is expected\. Check the label\.$"),
    "swapped_mate": ("fail", r".*fq comes from another species"),
    "poor_assembly": ("fail", r"The assembly holds only 50% of the genome's k-mers\. Check"),
    "empty": ("fail", r"There are no reads\. Check that all its files"),
    "few_reads": ("fail", r"There are only 300 reads, too few to measure a genome\. Check"),
    "blank_empty": ("pass", r"This control has no reads\.$"),
    "blank_strays": ("pass", r"This control is nearly empty, with 40 reads\. About .* “source”"),
    "blank_spiked": ("pass", r"This control holds only a spike-in of 5\.\d+ kb\.$"),
    "blank_grown": (
        "fail",
        r"This control holds a genome of [\d.]+ kb.* (9\d|100)% of its reads .* “source”",
    ),
}


def write_plate(project):
    lab = Simulator(3)
    species, other, *strangers = (lab.genome(SIZE, gc) for gc in (0.5, 0.33, 0.45, 0.55, 0.5))
    good, *strains = (lab.mutate(species, 0.02) for _ in range(7))
    wells = {
        "good": [(good, 45)],
        "twin": [(good, 45)],
        "source": [(other, 45)],
        "thin": [(strains[0], 22)],
        "two_strains": [(strains[1], 48), (lab.mutate(strains[1], 0.005), 12)],
        "tainted": [(strains[2], 54), (other, 6)],
        "mislabelled": [(strangers[0], 45)],
        "too_small": [(strains[3][:30_000], 45)],
        "swapped_mate_R1": [(strangers[1], 25)],
        "swapped_mate_R2": [(strangers[2], 25)],
        "poor_assembly": [(strains[4], 45)],
        "empty": [],
        "few_reads": [(strains[5], 0.75)],
        "blank_empty": [],
        "blank_strays": [(other, 0.1)],
        "blank_spiked": [(lab.genome(5386), 200)],
        "blank_grown": [(other, 20)],
    }
    (project / "reads").mkdir()
    for name, parts in wells.items():
        reads = lab.sequenced(*(lab.fragments([bases], depth) for bases, depth in parts)) if parts else []
        write_sequences(project / f"reads/{name}.fq", reads)
    write_sequences(project / "species.fa", species)
    write_sequences(project / "half.fa", strains[4][: SIZE // 2])

    listed = project.run(BIN / "kmerlight", "sheet", "reads").said.splitlines()
    with open(project / "my.tsv", "w", newline="") as file:
        titles = [
            "sample",
            "reads",
            "well",
            "species",
            "status",
            "negative_control",
            "expected_genome",
            "assembly",
        ]
        sheet = csv.DictWriter(file, titles, delimiter="\t")
        sheet.writeheader()
        for row in csv.DictReader((line for line in listed if "\t" in line), delimiter="\t"):
            name, (letter, number) = row["sample"], divmod(list(WELLS).index(row["sample"]), 6)
            sheet.writerow(
                row
                | {"well": f"{'ABC'[letter]}{number + 1:02}", "species": "=<b>E. coli", "status": "007"}
                | {"negative_control": "yes" * name.startswith("blank")}
                | {"expected_genome": "species.fa" * (name in ("good", "tainted", "mislabelled"))}
                | {"assembly": "half.fa" * (name == "poor_assembly")}
            )


@pytest.fixture(scope="module")
def plate(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("plate"))
    write_plate(project)
    assert project.workflow(*CONFIG).jobs["expected_genome"] == 1
    return project, {row["sample"]: row for row in project.summary()}


def test_each_kind_of_well_gets_its_verdict_and_its_reason(plate):
    project, rows = plate
    table = json.loads((project / "results/kmerlight_summary_mqc.json").read_text())["data"][0]
    for name, (qc, reason) in WELLS.items():
        choice = json.loads((project / f"results/samples/{name}/choice.json").read_text())
        assert (rows[name]["qc"], choice["qc"], table[name]["qc"]) == (qc, qc, qc), rows[name]["qc_reason"]
        assert re.match(reason, rows[name]["qc_reason"]), rows[name]["qc_reason"]
        assert rows[name]["qc_reason"].startswith(choice["qc_reason"]) and table[name]["qc_reason"]
        assert "smaller k" not in rows[name]["reason"]
    assert {rows[name]["status"] for name in ("thin", "two_strains", "mislabelled", "poor_assembly")} == {
        "ok"
    }


def test_a_leak_is_traced_to_its_source_and_is_not_taken_for_a_swap(plate):
    project, rows = plate
    sources = {name: row["likely_source"] for name, row in rows.items() if row["likely_source"] != "NA"}
    assert sources == dict.fromkeys(["tainted", "blank_strays", "blank_grown"], "source")
    assert float(rows["tainted"]["likely_source_share"]) == pytest.approx(0.1, rel=0.15)
    assert float(rows["tainted"]["expected_identity"]) == pytest.approx(0.98, abs=0.004)
    page = (project / "results/report.html").read_text()
    assert re.search(r'</b> tainted</th><td class="text name">(\w+)', page)[1] != "source"
    assert "good and twin are the same strain" in page and "individual" not in page and "twins" not in page


def test_the_lab_s_columns_end_the_table_as_text(plate):
    assert list(plate[1]["thin"].items())[-3:] == [
        ("well", "A04"),
        ("species", "'=<b>E. coli"),
        ("sheet_status", "007"),
    ]


def test_the_samples_that_passed_are_a_sheet_for_the_next_run(plate):
    project, rows = plate
    samples = plan_run({"samples": project / "results/passed.tsv"}).samples
    assert [sample.name for sample in samples] == ["good", "source", "twin"]
    assert [file.path for file in samples[0].files.values()] == [str(project / "reads/good.fq")]
    assert samples[0].columns.items() <= rows["good"].items()
    assert {"genome_size", "base_coverage", "best_k"} <= samples[0].columns.keys()


def test_a_change_of_limits_reads_no_reads_again(plate):
    changed = *CONFIG[:3], "min_coverage=20", "max_contamination=30%", "expected_genome=half.fa"
    jobs = plate[0].workflow(*changed, options=["--dry-run"]).jobs
    assert jobs.keys() == {"expected_genome", "choose_k", "summary"}


HIDDEN_ROWS = """
  const scrolls = element => { element.scrollTop = 9; return element.scrollTop > 0; };
  return [...document.querySelectorAll("main .scroll")].filter(scrolls).length
"""


def texts(browser, selector):
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent.trim())", selector
    )


def test_the_run_s_page_shows_the_plate_and_every_row_with_the_failures_first(plate, browser, tmp_path):
    visit(browser, plate[0] / "results/report.html", 1280, 800)
    assert texts(browser, ".lead") == ["10 samples fail, and 6 pass."]
    assert texts(browser, "#samples td:nth-child(2)") == ["Fail"] * 10 + ["Pass"] * 6
    titles = texts(browser, "#samples thead th")
    assert titles[:6] == ["Sample", "QC", "Reason", "well", "species", "status"]
    assert {"GC", "Contami\N{SOFT HYPHEN}nation"} <= set(titles) and "Read N50" not in titles
    assert "=<b>E. coli" in texts(browser, "#samples td") and browser.execute_script(HIDDEN_ROWS) == 0
    assert "".join(texts(browser, ".plate tr:nth-child(2) td")) == "✓✓✓✕✕✕" + "·" * 6
    assert "".join(texts(browser, ".plate tr:nth-child(4) td")) == "○○○✕" + "·" * 8
    assert {"expected size", "least depth", "thin (fail)"} <= set(
        texts(browser, "[data-name=size-and-depth] text")
    )
    assert "tainted (fail)" in texts(browser, "[data-name=spectra] text")
    assert (
        browser.find_element(By.LINK_TEXT, "summary.tsv")
        .get_attribute("href")
        .endswith("results/summary.tsv")
    )

    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    browser.find_element(By.CSS_SELECTOR, "[data-name=identity] button").click()
    saved = tmp_path / "16_samples-identity.svg"
    WebDriverWait(browser, 30, 0.05).until(lambda _: saved.exists() and saved.stat().st_size)
    assert all(f" {name}</text>" in saved.read_text() for name in WELLS if "blank" not in name)

    browser.find_element(By.CSS_SELECTOR, ".plate [title=thin]").click()
    assert texts(browser, "h1") == ["thin"] and "Fail Coverage is" in texts(browser, "#qc")[0]
    browser.find_element(By.LINK_TEXT, "all samples").click()
    assert texts(browser, "h1") == ["16 samples"] and browser.get_log("browser") == []


def test_the_page_of_384_samples_is_small_and_fits_the_window(plate, browser, tmp_path):
    kinds = [
        made_up.read_summary(plate[0] / f"results/samples/{name}/choice.json") for name in ("good", "thin")
    ]
    wells = [f"{letter}{number}" for letter in "ABCDEFGHIJKLMNOP" for number in range(1, 25)]
    samples = {
        tmp_path / well: dataclasses.replace(
            kinds[number % 20 == 0], sample=f"isolate_{well}", row=SheetRow(columns={"Well ID": well})
        )
        for number, well in enumerate(wells)
    }
    names = tuple(each.sample for each in samples.values())
    write_files(run_files(samples, tmp_path, RunComparison(names, made_up.families(384, 24))))
    assert (tmp_path / "report.html").stat().st_size < 1_000_000
    visit(browser, tmp_path / "report.html", 1280, 800)
    assert len(texts(browser, ".plate a")) == len(texts(browser, "#samples tbody tr")) == 384
    assert browser.execute_script(HIDDEN_ROWS) == 0
    # Far down the table, the headings are still in sight and no column lies beyond the window.
    browser.execute_script("document.querySelector('#samples tbody tr:nth-child(300)').scrollIntoView()")
    box = "return document.querySelector('#samples thead th:last-child').getBoundingClientRect()"
    WebDriverWait(browser, 5, 0.05).until(lambda _: abs(browser.execute_script(box)["top"]) < 1)
    assert browser.execute_script(box)["right"] <= 1280
