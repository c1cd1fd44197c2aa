"""The doubts that come from outside the histograms."""

import pytest

from kmerlight.genome.results import GenomeProfile
from kmerlight.pipeline.results import FittedHistogram, audit_findings, conclude


def fits(status="ok", reason="The peaks fit.", **fields):
    figures = {"genome_size": 10**6, "genomic_kmers": 10**6, "ploidy": 1, **fields}
    return [FittedHistogram(None, GenomeProfile(k, status, reason, **figures)) for k in (31, 21)]


@pytest.mark.parametrize("audit", [None, {"passed": True}])
def test_without_a_failed_audit_the_fits_stand(audit):
    result = conclude("a", fits(), audit_findings(audit))
    assert (result.status, result.findings, list(result.profiles)) == ("ok", [], [21, 31])


def test_a_failed_audit_casts_doubt_on_the_choice_and_on_every_profile():
    result = conclude("a", fits(), audit_findings({"passed": False}))
    for verdict in (result, result.profile, *result.profiles.values()):
        assert (verdict.status, verdict.findings) == ("unreliable", ["audit_failed"])
        assert verdict.reason.count("The audit failed") == 1


def test_the_warnings_hold_those_of_the_quoted_profile_and_any_doubt_that_the_choice_does_not_state():
    result = conclude("a", fits(warnings=["The histogram is capped."]))
    assert result.warnings == ["The histogram is capped."]
    doubted = conclude("a", fits("unreliable", "Two sizes fit.", doubtful=["genome_size"]))
    assert (doubted.status, doubted.warnings) == (
        "ok",
        ["The genome's profile is unreliable. Two sizes fit."],
    )


def test_a_doubt_that_leads_the_reason_is_not_repeated_as_a_warning():
    assert conclude("a", fits(), audit_findings({"passed": False})).warnings == []


def test_what_the_reads_show_is_warned_of_without_a_fit_too():
    assert conclude("a", fits("no_fit", "No peak.", warnings=["Adapters."])).warnings == ["Adapters."]
