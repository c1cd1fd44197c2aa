"""Where the manual's pictures go, and how they are kept small."""

from pathlib import Path

from PIL import Image

FOLDER = Path(__file__).parent
COLOURS = 128


def save_small(picture: Image.Image, path: Path, width: int) -> None:
    """Scale a picture to that width, and save it with a palette."""
    scaled = picture.convert("RGB").resize(
        (width, picture.height * width // picture.width), Image.Resampling.BOX
    )
    scaled.quantize(COLOURS, dither=Image.Dither.NONE).save(path, optimize=True)
