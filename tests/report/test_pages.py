import dataclasses
import html
import itertools
import re

import pytest

from kmerlight.compare.comparison import RunComparison
from kmerlight.findings.finding import found
from kmerlight.findings.verdict import Verdict
from kmerlight.kchoice.k_choice import ExpectedBreaks
from kmerlight.pipeline.processes import process_map
from kmerlight.report.command_pages import assembly_page, comparison_page, profile_page
from kmerlight.report.run_page import run_files
from kmerlight.report.sample_page import sample_files
from tests.report import made_up
from tests.report.made_up import read_summary

FIVE_MB = 5_000_000


def words(page, section=None):
    """The text of a page or of one of its sections, without the plots."""
    page = re.search(rf'<section id="{section}".*?</section>' if section else "<main>.*</main>", page, re.S)[
        0
    ]
    page = re.sub(r"</(dt|dd|td|th)>", " ", re.sub("<svg.*?</svg>", "", page))
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())


def sample_page(folder, **sample):
    return (made_up.write_sample(folder, **sample) / "report.html").read_text(encoding="utf-8")


def test_sample_page_leads_with_the_answer(tmp_path):
    assert words(sample_page(tmp_path), "answer") == (
        "Reliable Assemble with k = 31 and a coverage cut-off of 5. The genome is about 4.64 Mb "
        "(4.59 to 4.69 Mb) and haploid. Coverage supports this k."
    )


@pytest.mark.parametrize(("ploidy", "variants"), [(1, "second strain"), (2, "heterozygosity")])
def test_the_page_plots_the_breaks_by_cause_and_marks_the_chosen_k(tmp_path, ploidy, variants):
    ks = [21, 31, 41]
    histograms, profiles = zip(*(made_up.fitted(k, ploidy=ploidy) for k in ks), strict=True)
    breaks = ExpectedBreaks(ks, repeats=[30, 10, 8], coverage_gaps=[1, 2, 20], heterozygosity=[1, 2, 3])
    choice = dataclasses.replace(made_up.chosen(profiles), expected_breaks=breaks, k_range=(27, 35))
    page = sample_files("a", tmp_path, histograms, profiles, choice, None)[tmp_path / "report.html"]
    pictures = [set(re.findall(">([^<>]+)</text>", each)) for each in re.findall("<svg.*?</svg>", page, re.S)]
    by_cause, curve = next(pair for pair in itertools.pairwise(pictures) if "Breaks per Mb" in pair[0])
    assert {"repeats", "coverage gaps", variants, "best k = 31", "about as good"} <= by_cause
    assert "Genomic k-mers" in curve
    assert re.findall(r"<th>(\d+)&nbsp;\(chosen\)", page) == ["31"]


def test_unreliable_sample_gives_its_reason_and_no_figure_as_sure(tmp_path):
    page = sample_page(tmp_path, status="unreliable", ploidy=2)
    answer = words(page, "answer")
    assert answer.startswith("Unreliable The genome could be twice as large.")
    guess = re.search('<p id="guess">.*?</p>', page, re.DOTALL)[0]
    assert words(f"<main>{guess}</main>").startswith("This is a guess")
    assert answer.count("The genome could be twice as large.") == 1
    rest = words(page.replace(guess, "")).replace(answer, "")
    for figure in ("4.64 Mb", "1.04%", "30.0\N{MULTIPLICATION SIGN}", "46,400"):
        assert rest.count(figure) == rest.count(f"{figure}?") > 0
    assert "marked as unreliable" in words(page, "methods")


def test_a_doubt_marks_only_the_figures_that_it_touches(tmp_path):
    page = sample_page(tmp_path, ploidy=2, changes=made_up.SIZE_IN_DOUBT)
    answer = words(page, "answer")
    assert answer.startswith("Choice of k: reliable Genome: unreliable Assemble with k = 31")
    assert "do not settle the genome's size" in answer
    assert answer.endswith("The tail is cut off. In doubt: the genome size.")
    assert "Genome size 4.64 Mb? Ploidy 2 Heterozygosity 1.04% Repeats 5.00%?" in words(page)
    run = run_files({tmp_path: read_summary(tmp_path / "choice.json")}, tmp_path)[tmp_path / "report.html"]
    assert "The tail is cut off. Unreliable 4.64 Mb? 37.5\N{MULTIPLICATION SIGN}? 2 1.04% 31" in words(run)


def test_unfitted_sample_keeps_its_histograms_and_says_why(tmp_path):
    page = sample_page(tmp_path, status="no_fit")
    assert words(page, "answer") == ("No fit No k could be fitted.")
    assert re.findall('data-name="(.*?)"', page) == [
        f"k{k}-{axes}" for k in (21, 31, 41) for axes in ("linear", "log")
    ]


def test_empty_histogram_is_said_to_be_empty(tmp_path):
    histogram, profile = made_up.empty()
    files = sample_files("none", tmp_path, [histogram], [profile], made_up.chosen([profile], "no_fit"), None)
    for page in (files[tmp_path / "report.html"], profile_page("none", histogram, profile)):
        assert "there are no 21-mers to plot" in words(page, "histograms")


@pytest.mark.parametrize(("sampling_rate", "row"), [(1.0, "3 0 0%"), (0.01, "3 under 300 \N{EN DASH} 4 900")])
def test_the_repeat_table_gives_a_bound_where_the_sketch_is_too_small_to_tell(tmp_path, sampling_rate, row):
    assert row in words(sample_page(tmp_path, sampling_rate=sampling_rate), "repeats")


@pytest.mark.parametrize(
    ("audit", "text"), [(made_up.audit(), "Audit Passed"), (None, "Audit No audit was run")]
)
def test_audit_is_called_passed_only_if_it_ran(tmp_path, audit, text):
    assert words(sample_page(tmp_path, audit=audit), "audit").startswith(text)


def test_methods_name_the_versions_and_settings(tmp_path):
    import scipy

    from kmerlight.version import __version__

    methods = words(sample_page(tmp_path), "methods")
    facts = [
        f"Kmerlight {__version__}",
        f"SciPy {scipy.__version__}",
        "k = 21, 31 and 41",
        "1,000,000 reads (150 Mb)",
    ]
    for fact in [
        *facts,
        "1,048,576 counters",
        "seed 7",
        "pooled",
        "haploid model at k = 21",
        "arXiv:1609.05626",
    ]:
        assert fact in methods


def test_warnings_and_findings_stand_beside_the_answer_on_every_page(tmp_path):
    changes = {"warnings": ["The last bin is capped."], "findings": ["capped", "thin"]}
    histogram, profile = made_up.fitted()
    own = sample_page(tmp_path / "a", ks=[21], changes=changes)
    run = run_files({tmp_path / "a": read_summary(tmp_path / "a/choice.json")}, tmp_path)
    for page, section in [
        (own, "answer"),
        (profile_page("k21.hist", histogram, dataclasses.replace(profile, **changes)), "answer"),
    ]:
        assert words(page, section).endswith("Warning. The last bin is capped. Findings: capped, thin")
    assert "ecoli The last bin is capped." in words(run[tmp_path / "report.html"], "warned")


@pytest.mark.parametrize(
    ("status", "lead"),
    [
        (
            "ok",
            "Reliable The genome is about 4.64 Mb (4.59 to 4.69 Mb) and diploid, with 1.04% heterozygosity.",
        ),
        (
            "unreliable",
            "Unreliable The genome could be twice as large. The data do not settle the genome's size",
        ),
        ("no_fit", "No fit There is no peak. This histogram gives no genome size."),
    ],
)
def test_profile_page_leads_with_the_genome_and_the_reason(status, lead):
    histogram, profile = made_up.fitted(status=status, ploidy=2)
    answer = words(profile_page("k21.hist", histogram, profile), "answer")
    assert answer.startswith(lead)
    assert answer.count(profile.reason) == 1


def test_a_peers_histogram_is_not_said_to_be_sketched():
    histogram, profile = made_up.fitted()
    methods = words(
        profile_page("jellyfish.histo", dataclasses.replace(histogram, settings={}), profile), "methods"
    )
    assert "was analysed with Kmerlight" in methods
    assert "sketch" not in methods


def test_stray_bytes_in_a_file_name_leave_a_valid_page():
    page = profile_page("caf\udce9\x07.hist", *made_up.fitted())
    assert "<h1>caf\ufffd\ufffd.hist</h1>" in page.encode().decode()


def test_files_depend_on_neither_the_folder_nor_the_order_of_k_nor_of_drawing(tmp_path):
    histograms, profiles = zip(*map(made_up.fitted, (21, 31, 41)), strict=True)
    choice = made_up.chosen(profiles)
    first = sample_files("a", tmp_path / "one", histograms, profiles, choice, None)
    with process_map(2) as mapped:
        second = sample_files(
            "a", tmp_path / "two", histograms[::-1], profiles[::-1], choice, None, mapped=mapped
        )
    assert list(first.values()) == list(second.values())


@pytest.mark.slow
def test_page_of_255_hexaploid_fits_is_under_five_megabytes(tmp_path):
    wordy = {"reason": "A long reason. " * 60, "warnings": ["A warning. " * 25] * 3}
    page = sample_page(tmp_path, ks=range(1, 256), ploidy=6, coverage=60, status="unreliable", changes=wordy)
    assert "it pictures 65 of the 255 values of k" in words(page)
    assert 'data-name="k2-linear"' in page  # the best k
    assert len(page.encode()) < FIVE_MB


def test_page_of_5000_doubtful_samples_is_under_five_megabytes(tmp_path):
    changes = {"reason": "A long reason. " * 60, "warnings": ["A warning. " * 25] * 3}
    summary = read_summary(
        made_up.write_sample(tmp_path, status="unreliable", ploidy=2, changes=changes) / "choice.json"
    )
    names = [f"2024_field_trial_plot_{number}" for number in range(5000)]
    samples = {tmp_path / "samples" / name: dataclasses.replace(summary, sample=name) for name in names}
    page = run_files(samples, tmp_path)[tmp_path / "report.html"]
    assert page.count('<tr class="fail">') == 5000
    assert len(page.encode()) < FIVE_MB


@pytest.mark.parametrize(
    ("names", "identities", "answer"),
    [
        ("ab", [0.9893], "The two genomes are 98.93% identical."),
        ("ab", [None], "The data do not tell how alike these samples are."),
        (
            "abc",
            [None, 0, 0],
            "The samples that can be compared are unrelated: they share next to no k-mers.",
        ),
        (
            "abc",
            [None, 0.8, 0.99],
            "a is the odd one out: it is at most 80.00% identical to another sample. "
            "Each of the rest has a match of 99.00% or more.",
        ),
        (
            "abc",
            [0.98, 0.98, 0.985],
            "No one sample stands apart. The closest are b and c, which are 98.50% identical.",
        ),
    ],
)
def test_comparison_leads_with_the_odd_one_out_and_two_samples_get_their_counts(names, identities, answer):
    page = comparison_page(made_up.comparison(names, identities))
    assert words(page, "answer") == answer
    assert ('data-name="shared-kmers"' in page) == (len(names) == 2)


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({}, "QV of 40.3 (40.1 to 40.6), or about one error in 10.7 kb. It holds 90.00%"),
        (
            {"qv_is_lower_bound": True, "qv_high": None},
            "QV of at least 40.3, or at most one error in 10.7 kb.",
        ),
    ],
)
def test_a_grade_reads_alike_on_its_own_page_and_on_the_samples(tmp_path, changes, text):
    grade = made_up.grade(**changes)
    assert text in words(assembly_page("contigs.fa", grade), "answer")
    assert text in words(sample_page(tmp_path, ks=[21], grade=grade), "assembly")


def test_genomes_that_share_nothing_are_called_unrelated():
    comparison = made_up.comparison("ab", [None])
    pair = dataclasses.replace(comparison.pairs[0], a_in_b=0.0, b_in_a=0.0)
    page = comparison_page(dataclasses.replace(comparison, pairs=(pair,)))
    assert words(page, "answer") == "The two genomes are unrelated: they share next to no k-mers."
    assert "cannot tell" not in page and ">b</text>" in page


def test_a_poor_grade_leads_with_its_fault_and_the_next_step_on_every_page(tmp_path):
    fault = found("haplotigs_kept", "serious", share=0.42)
    grade = Verdict([fault], about=()).on(made_up.grade(), tuple)
    lead = "The assembly holds 42% of its single-copy sequence twice. Purge the haplotigs"
    assert words(assembly_page("contigs.fa", grade), "answer").startswith(lead)
    assert lead in words(sample_page(tmp_path, ks=[21], grade=grade), "assembly")
    page = run_files({tmp_path: read_summary(tmp_path / "choice.json")}, tmp_path)[tmp_path / "report.html"]
    assert "1 sample fails" in words(page, "answer") and f"Fail {lead}" in words(page)


def test_run_page_names_twins_and_the_sample_that_an_odd_file_fits(results):
    likeness = words((results / "report.html").read_text(encoding="utf-8"), "likeness")
    assert "wt and <b>bold are the same strain" in likeness
    page = words((results / "report.html").read_text(encoding="utf-8"))
    assert re.search(
        r"unsure Fail .*lane2\.fq comes from another strain.* fits the sample “s10” better", page
    )


def test_a_thousand_samples_are_sorted_into_families_on_a_small_page(results, tmp_path):
    summary = read_summary(results / "samples/s10/choice.json")
    names = tuple(f"isolate_{number}" for number in range(1000))
    samples = {tmp_path / name: dataclasses.replace(summary, sample=name) for name in names}
    identities = made_up.families(1000, 50)
    page = run_files(samples, tmp_path, RunComparison(names, identities))[tmp_path / "report.html"]
    order = [int(number) for number in re.findall(r"</b> isolate_(\d+)", page)]
    assert sorted(order) == list(range(1000))
    assert sum(identities[pair] != 0.995 for pair in itertools.pairwise(order)) == 19  # between 20 families
    assert len(page.encode()) < 1_000_000


def test_what_the_reads_add_is_shown_where_it_has_a_finding(tmp_path):
    text = words(sample_page(tmp_path, ks=[21], changes=made_up.FROM_THE_READS))
    assert (
        "GC content 41.0% Unpaired 450 kb With unpaired 4.87 Mb Other organism 520 kb Adapter, poly-G 16.1%"
    ) in text
    assert "1 5.01 kb 40.0 2 150 kb 8.50" in text
    quiet = words(sample_page(tmp_path, ks=[21], changes=made_up.FROM_THE_READS | {"findings": []}))
    assert "GC content 41.0%" in quiet
    assert "Unpaired" not in quiet
