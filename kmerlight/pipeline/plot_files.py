"""Plots as PNG or PDF files."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING

from kmerlight.errors import UsageError
from kmerlight.pipeline.processes import map_in_processes
from kmerlight.pipeline.settings import PLOT_FORMATS

if TYPE_CHECKING:
    from kmerlight.report.plots.rendering import Plot


def plot_files(
    plots: dict[str, "Plot"], file_format: str, folder: Path, prefix: str = "", threads: int = 1
) -> dict[Path, bytes]:
    """Return the content of a file for each plot, by its path in the folder."""
    from kmerlight.report.plots.rendering import image

    if file_format not in PLOT_FORMATS:
        raise UsageError(f"plots must be {' or '.join(PLOT_FORMATS)}, not {file_format!r}.")
    images = map_in_processes(
        functools.partial(image, file_format=file_format), list(plots.values()), threads
    )
    return dict(zip((folder / f"{prefix}{name}.{file_format}" for name in plots), images, strict=True))


def plot_files_beside(page: Path | None, plots: dict[str, "Plot"], file_format: str) -> dict[Path, bytes]:
    """Return the same files, named after the page and beside it, or else in the working directory."""
    folder, prefix = (page.parent, f"{page.stem}-") if page else (Path(), "")
    return plot_files(plots, file_format, folder, prefix)
