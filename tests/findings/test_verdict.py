"""The status and the words that follow from a list of findings."""

import ast
import dataclasses
import json
from pathlib import Path

import kmerlight
from kmerlight import GenomeProfile
from kmerlight.compare.stray_files import OddFile, files_differ
from kmerlight.findings.catalogue import CATALOGUE, codes_in
from kmerlight.findings.finding import found
from kmerlight.findings.verdict import Verdict
from kmerlight.kchoice.rule import pick_k
from kmerlight.report.summary import SampleSummary
from kmerlight.report.tables import summary_row
from tests.kchoice import sweeps

STRAY = files_differ([OddFile("stray.fq", "a.fq", 0.96)], 3)
POLYPLOID = found(
    "unproven_polyploid", "serious", genome={"ploidy": 4, "size": 1e6, "heterozygosity": 0.01, "two_copy": 0}
)
POLY_G = found("poly_g", share=0.1)
CAPPED = found("capped", "serious", cap=255, pooled=0, size=1e6, hidden=None)


def fitted(*findings):
    return sweeps.fit(21, reason="The peaks fit.").with_findings(findings)


def test_the_cause_leads_and_what_only_follows_from_it_is_not_shown():
    profile = fitted(POLY_G, POLYPLOID, STRAY)
    assert profile.reason == "stray.fq comes from another strain or individual. Remove it and run again."
    assert (profile.findings, profile.warnings) == (["files_differ", "poly_g"], [str(POLY_G.words)])
    assert POLYPLOID in profile.finding_details
    assert "tetraploid" in fitted(POLYPLOID).reason


def test_a_mere_warning_explains_nothing():
    uneven = found("uneven_coverage", variation=0.3, small=True, measurable=True)
    assert fitted(uneven, POLYPLOID).findings == ["unproven_polyploid", "uneven_coverage"]


def test_a_fatal_finding_keeps_its_status_under_its_cause():
    verdict = Verdict([found("no_peak", "fatal"), found("restriction_sites", "serious", motif="TGCAG")])
    assert (verdict.status, verdict.findings) == ("no_fit", ["restriction_sites"])


def test_no_findings_can_explain_each_other_away():
    places = {code: place for place, code in enumerate(CATALOGUE)}
    causes = {
        (code, cause) for code, entry in CATALOGUE.items() for cause in codes_in(entry.get("follows", ()))
    }
    assert {pair for pair in causes if places[pair[1]] >= places[pair[0]]} == set()


def test_a_doubt_of_the_size_is_a_warning_of_the_choice_and_the_reason_of_the_sample():
    choice = pick_k([fitted(CAPPED)])
    assert (choice.status, choice.warnings) == ("ok", [str(CAPPED.words)])
    row = summary_row(SampleSummary("a", choice, []))
    assert (row["status"], row["reason"], row["warnings"]) == ("unreliable", str(CAPPED.words), None)


def test_the_warnings_of_a_sample_without_a_fit_reach_its_choice_and_the_summary():
    choice = pick_k([GenomeProfile(21, "ok", "").with_findings([POLY_G, found("no_peak", "fatal")])])
    row = summary_row(SampleSummary.from_dict(json.loads(SampleSummary("a", choice, []).to_json())))
    assert choice.warnings == [row["warnings"]] == [str(POLY_G.words)]
    assert (row["status"], row["findings"]) == ("no_fit", "no_peak,poly_g")


def test_findings_come_back_from_json_unchanged():
    profile = fitted(STRAY, CAPPED, POLYPLOID)
    assert GenomeProfile.from_dict(json.loads(json.dumps(dataclasses.asdict(profile)))) == profile


def test_a_profile_of_version_0_1_keeps_its_words_and_takes_further_findings():
    stored = {"k": 21, "status": "unreliable", "reason": "Cut off.", "warnings": ["A plasmid?"]}
    profile = GenomeProfile.from_dict(stored | {"findings": ["capped"], "doubtful": ["genome_size"]})
    more = profile.with_findings([POLY_G])
    assert (more.status, more.reason, more.doubtful) == ("unreliable", "Cut off.", ["genome_size"])
    assert (more.warnings, set(more.findings)) == (["A plasmid?", str(POLY_G.words)], {"capped", "poly_g"})


def test_no_function_patches_or_searches_a_message():
    def is_message(node):
        return isinstance(node, ast.Attribute) and node.attr in ("reason", "words", "message")

    for path in Path(kmerlight.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            searched = isinstance(node, ast.Compare) and any(map(is_message, [node.left, *node.comparators]))
            patched = isinstance(node, ast.Attribute) and node.attr == "replace" and is_message(node.value)
            assert not (searched or patched), f"{path}, line {node.lineno}"
