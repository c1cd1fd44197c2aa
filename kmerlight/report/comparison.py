"""The page of samples compared with each other."""

from kmerlight.compare.results import Comparison
from kmerlight.report.likeness import likeness_context
from kmerlight.report.pages import render
from kmerlight.report.plots.likeness import joint_plot
from kmerlight.report.plots.rendering import svg

MOST_PAIRS = 2000  # the JSON has them all


def comparison_page(comparison: Comparison) -> str:
    """The page that `compare --report` writes."""
    joint = joint_plot(comparison)
    return render(
        "comparison.html",
        comparison=comparison,
        pairs=sorted(comparison.pairs, key=lambda pair: 1 if pair.identity is None else -pair.identity)[
            :MOST_PAIRS
        ],
        likeness=likeness_context(comparison.names, comparison.identities),
        joint=joint and svg(joint, "shared-kmers"),
    )
