"""Draw the picture of the sketch in docs/method.md, from a tiny one that the reference counts.

python -m docs.pictures.sketch
"""

import io
from collections import Counter

from kmerlight_reference.estimators import pooled
from kmerlight_reference.hashing import kmers
from kmerlight_reference.sketch import Sketch
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from PIL import Image

from benchmarks.simulation.reads import Simulator, letters
from docs.pictures.files import FOLDER, save_small
from kmerlight.report.plots.colours import BLUE, GREY, INK, PALE

K, COUNTERS, LEVELS_SHOWN = 21, 16, 8
LIGHT_BLUE = "#dcecf7"


def draw_levels(ax: Axes, sketch: Sketch) -> None:
    (instance,) = sketch.instances
    for level in range(1, LEVELS_SHOWN + 1):
        ax.text(-0.3, level, f"level {level}: 1 k-mer in {2**level}", ha="right", va="center")
        if level not in instance.T:
            ax.add_patch(Rectangle((0, level - 0.42), COUNTERS, 0.84, fc=PALE))
            ax.text(COUNTERS / 2, level, "too crowded, so dropped", ha="center", va="center", color=INK)
            continue
        for place in range(COUNTERS):
            counter = instance.T[level].get(place)
            ax.add_patch(
                Rectangle((place, level - 0.42), 1, 0.84, fc=LIGHT_BLUE if counter else "w", ec=GREY)
            )
            if counter:
                ax.text(place + 0.5, level, str(counter.v), ha="center", va="center")
    ax.text(COUNTERS / 2, -0.2, "Each counter holds how often one k-mer was read", ha="center", va="center")
    ax.set(xlim=(-7.2, COUNTERS + 0.1), ylim=(-0.6, LEVELS_SHOWN + 0.6))
    ax.set_title("1. A hash sends each k-mer to a level and a counter", loc="left", fontweight="bold")
    ax.axis("off")


def draw_histogram(ax: Axes, sketch: Sketch, exact: Counter[int]) -> None:
    estimated = pooled(sketch)[1]
    ax.bar(list(exact), list(exact.values()), 1, color=PALE, label="exact count")
    ax.plot(list(estimated), list(estimated.values()), "o", color=BLUE, label="from the counters")
    ax.set(xlabel="Multiplicity in the reads", ylabel="Distinct k-mers")
    ax.set_title("2. Their counts, scaled up", loc="left", fontweight="bold")
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)


def main() -> None:
    lab, sketch, seen = Simulator(0), Sketch(K, COUNTERS), Counter[str]()
    for read in map(letters, lab.reads([lab.genome(300)], 8, error=0.004)):
        sketch.add_read(read)
        seen.update(kmers(read, K, True))
    figure = Figure((10, 3.6), dpi=200, layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[2, 1])
    draw_levels(left, sketch)
    draw_histogram(right, sketch, Counter(seen.values()))
    stream = io.BytesIO()
    figure.savefig(stream, format="png")
    save_small(Image.open(stream), FOLDER / "sketch.png", 1200)


if __name__ == "__main__":
    main()
