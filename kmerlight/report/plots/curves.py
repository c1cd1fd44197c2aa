"""The fitted parts of a histogram, made ready to draw."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]

NEGLIGIBLE = 1e-3  # of the whole model
MOST_POINTS = 240


def without_noise(parts: Floats) -> Floats:
    """Return parts of shape (parts, points), each ended where its tail gives way to rounding noise."""
    cleaned = parts.copy()
    for part in cleaned:
        end = np.flatnonzero(part > NEGLIGIBLE * parts.sum(axis=0)).max(initial=0)
        rises = np.flatnonzero(np.diff(part[end:]) > 0)
        if rises.size:
            part[end + rises[0] + 1 :] = 0
    return cleaned


def filled_in(known: Floats, parts: Floats, last: float) -> tuple[Floats, Floats]:
    """Multiplicities up to `last`, and the parts at them, smooth between the few at which they are known."""
    if len(known) < 3:
        return known[known <= last], parts[:, known <= last]
    wanted = np.unique(np.rint(np.linspace(known[0], min(known[-1], last - 0.5), MOST_POINTS)))
    left = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
    width = np.diff(known)[left]
    t = (wanted - known[left]) / width
    # Cubic Hermite pieces. Through square roots they cannot go negative, nor ring much after the error spike.
    roots = np.sqrt(np.maximum(parts, 0))
    slopes = np.gradient(roots, known, axis=1)
    smooth = (1 - t) ** 2 * ((1 + 2 * t) * roots[:, left] + t * width * slopes[:, left])
    smooth += t**2 * ((3 - 2 * t) * roots[:, left + 1] - (1 - t) * width * slopes[:, left + 1])
    return wanted, np.maximum(smooth, 0) ** 2


def visible_stretch(multiplicities: Floats, counts: Floats, floor: float) -> tuple[Floats, Floats]:
    """Return the part of a curve that lies over the floor, with one more point at each end."""
    over = np.flatnonzero(counts > floor)
    stretch = slice(max(over[0] - 1, 0), over[-1] + 2) if over.size else slice(0)
    return multiplicities[stretch], counts[stretch]
