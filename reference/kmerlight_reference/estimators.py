"""From counters to F0, the number of distinct k-mers, and f_i, the number that occur i times."""

import math
from collections import Counter
from statistics import median

from kmerlight_reference.sketch import Instance, Sketch


def clean_counters(instance: Instance, w: int) -> Counter[int]:
    """The paper's t_i for every i: how many counters of level w are clean and hold i."""
    return Counter(v for v, _, dirty in instance.T[w].values() if not dirty)


def distinct_on_level(instance: Instance, w: int) -> float:
    """The paper's N_w, from the share p0 of empty counters: p0 = (1 - 1/r)^N_w."""
    p0 = instance.empty(w) / instance.r
    return math.log(p0) / math.log(1 - 1 / instance.r)


def paper(sketch: Sketch) -> tuple[float, dict[int, float]]:
    """Algorithm 1, lines 13 to 27: one level for each figure, and the median over instances."""
    r = sketch.instances[0].r

    F0_estimates = []
    for instance in sketch.instances:
        w_star = min(instance.T, key=lambda w: abs(instance.empty(w) - r / 2))  # line 15
        F0_estimates.append(2**w_star * distinct_on_level(instance, w_star))  # lines 16 and 17
    F0 = median(F0_estimates)  # line 18

    t = [{w: clean_counters(instance, w) for w in instance.T} for instance in sketch.instances]
    f = {}
    for i in sorted({i for levels in t for t_w in levels.values() for i in t_w}):
        f_i_estimates = []
        for levels in t:
            w_star = max(levels, key=lambda w: levels[w][i])  # line 22
            p0 = (1 - 1 / r) ** (F0 / 2**w_star)  # line 23
            p_i = levels[w_star][i] / r  # line 24
            f_i_estimates.append(2**w_star * (r - 1) * p_i / p0)  # line 25
        f[i] = median(f_i_estimates)  # line 26
    return F0, {i: f_i for i, f_i in f.items() if f_i > 0}


def pooled(sketch: Sketch) -> tuple[float, dict[int, float]]:
    """Every live level of every instance at once.

    Each occupied counter holds the exact count of one k-mer, picked by the hash alone. Together they are a
    fair sample of the distinct k-mers, so f_i is F0 times the share of them that hold i.

    For F0, a level's weight fades to nothing as it nears retirement. Otherwise a level on the brink would
    count only when chance had left it emptier, and F0 would lean low.
    """
    sample: Counter[int] = Counter()
    landed = chance_to_land = 0.0
    for instance in sketch.instances:
        for w, counters in instance.T.items():
            sample.update(counter.v for counter in counters.values())
            p0 = instance.empty(w) / instance.r
            weight = 1 - (math.log(p0) / 2) ** 2
            landed += weight * distinct_on_level(instance, w)
            chance_to_land += weight * 2**-w
    F0, size = landed / chance_to_land, sample.total()
    return F0, {i: F0 * sample[i] / size for i in sorted(sample)}
