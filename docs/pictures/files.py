"""Where the manual's pictures go, and how they are kept small."""

from pathlib import Path

from PIL import Image

FOLDER = Path(__file__).parent
COLOURS = 256


def save_small(picture: Image.Image, path: Path, width: int) -> None:
    """Scale a picture to that width, and save it with a palette."""
    scaled = picture.convert("RGB").resize(
        (width, picture.height * width // picture.width), Image.Resampling.BOX
    )
    # The default method spends its palette on the commonest shades, and turns a thin purple line grey.
    scaled.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        path, optimize=True
    )
