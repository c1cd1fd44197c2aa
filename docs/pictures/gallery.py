"""Redraw docs/gallery.md's pictures, and requote what Kmerlight says of each sample.

python -m docs.pictures.gallery [NAME...]
"""

import io
import re
import sys
import tempfile
import textwrap
from pathlib import Path

from PIL import Image

import kmerlight
from docs.pictures.files import FOLDER, save_small
from docs.pictures.samples import SAMPLES, write_reads
from kmerlight.genome.genome_profile import GenomeProfile
from kmerlight.report.plots.catalogue import profile_plots
from kmerlight.report.plots.rendering import Plot, image

GALLERY = FOLDER.parent / "gallery.md"
K = 21


def side_by_side(plots: list[Plot]) -> Image.Image:
    pictures = [Image.open(io.BytesIO(image(plot, "png"))) for plot in plots]
    width, height = pictures[0].width, max(picture.height for picture in pictures)
    sheet = Image.new("RGB", (len(pictures) * width, height), "white")
    for place, picture in enumerate(pictures):
        sheet.paste(picture, (place * width, 0))
    return sheet


def quotation(profile: GenomeProfile) -> str:
    codes = "".join(f" `{code}`" for code in profile.findings)
    words = " ".join([f"**`{profile.status}`**{codes}:", profile.reason, *profile.warnings])
    return "".join(f"> {line}\n" for line in textwrap.wrap(words, 118, break_on_hyphens=False))


def requote(name: str, profile: GenomeProfile) -> None:
    """Replace the quotation that follows the sample's picture."""
    pattern = rf"(?<=\(pictures/{name}\.png\)\n\n)(>.*\n)+"
    text, found = re.subn(pattern, lambda _: quotation(profile), GALLERY.read_text(encoding="utf-8"))
    if found != 1:
        sys.exit(f"{GALLERY} needs one picture of {name}, with a quotation under it.")
    GALLERY.write_text(text, encoding="utf-8")


def main(names: list[str]) -> None:
    for sample in SAMPLES:
        name = sample.__name__
        if names and name not in names:
            continue
        with tempfile.TemporaryDirectory() as folder:
            write_reads(sample, Path(folder, "reads.fa"))
            result = kmerlight.choose_k([Path(folder, "reads.fa")], k=[K], threads=1)
        plots = profile_plots(result.histograms[K], result.profiles[K], result._sites, result._cloud)
        second = "alleles" if result.profiles[K].minor_share else f"k{K}-log"
        second = "gc" if "other_organism" in result.findings else second
        save_small(side_by_side([plots[f"k{K}-linear"], plots[second]]), FOLDER / f"{name}.png", 1000)
        requote(name, result.profiles[K])


if __name__ == "__main__":
    main(sys.argv[1:])
