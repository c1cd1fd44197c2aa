"""Samples against samples, as the page of `compare` and the run's page both show them."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kmerlight.compare.comparison import PairwiseLikeness
from kmerlight.report.plots.curves import Floats
from kmerlight.report.plots.likeness import heat_map, joint_plot
from kmerlight.report.plots.rendering import Plot, svg

MOST_UNSORTED = 12  # so few samples are easier to find in the user's own order
ODD_DISTANCE, LEAST_DISTANCE = 2, 0.0005  # the second is about the noise of an identity


@dataclass(frozen=True)
class Neighbour:
    """A row of the heat map, and the other sample that is most like it."""

    name: str
    closest: str | None
    identity: float | None


def likeness_context(names: Sequence[str], identities: Floats) -> dict[str, object]:
    """Return what the macro `likeness` needs: the heat map, and its rows in order."""
    order = _row_order(identities)
    others = np.nan_to_num(identities, nan=-1)
    np.fill_diagonal(others, -1)
    rows = [
        Neighbour(names[row], names[closest], float(others[row, closest]))
        if others[row, closest] > 0
        else Neighbour(names[row], None, 0.0 if others[row, closest] == 0 else None)
        for row, closest in zip(order.tolist(), others.argmax(axis=1)[order].tolist(), strict=True)
    ]
    return {
        "heat_map": svg(heat_map(identities[np.ix_(order, order)], [row.name for row in rows]), "identity"),
        "rows": rows,
    }


def shown_identities(comparison: PairwiseLikeness) -> Floats:
    """Return the matrix of identities, with 0 for a pair that is deep enough to be called unrelated."""
    identities = comparison.identities
    for (a, b), pair in zip(itertools.combinations(range(len(identities)), 2), comparison.pairs, strict=True):
        if pair.identity is None and (pair.a_in_b, pair.b_in_a) != (None, None):
            identities[a, b] = identities[b, a] = 0
    return identities


def comparison_plots(comparison: PairwiseLikeness) -> dict[str, Plot]:
    """Return the plots of the comparison's page, by the names that their files take."""
    identities, joint = shown_identities(comparison), joint_plot(comparison)
    order = _row_order(identities)
    plots = {"identity": heat_map(identities[np.ix_(order, order)], [comparison.names[row] for row in order])}
    return plots | ({"shared-kmers": joint} if joint else {})


def has_odd_one_out(identities: Floats) -> bool:
    """Return whether one sample is much further from its nearest than any other is."""
    others = np.nan_to_num(identities, nan=-1) - 2 * np.eye(len(identities))
    distances = np.sort([1 - each for each in others.max(axis=1) if each >= 0])
    return len(distances) > 2 and bool(distances[-1] > ODD_DISTANCE * distances[-2] + LEAST_DISTANCE)


def _row_order(identities: Floats) -> np.ndarray:
    """Return the order of the heat map's rows. Many samples are clustered, so that relatives lie together."""
    if len(identities) <= MOST_UNSORTED:
        return np.arange(len(identities))
    from scipy.cluster.hierarchy import leaves_list, linkage

    distances = 1 - np.nan_to_num(identities[np.triu_indices(len(identities), 1)]).clip(0, 1)
    return leaves_list(linkage(distances, "average"))
