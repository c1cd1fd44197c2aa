"""K-mer abundance histograms in one pass and fixed memory.

The names below are the public Python interface. The modules they come from are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.version import __version__

if TYPE_CHECKING:
    from kmerlight.histogram.histogram import Histogram
    from kmerlight.sketch.settings import size_for
    from kmerlight.sketch.sketch import Sketch, sketch_files
    from kmerlight.workflow_path import snakefile

__all__ = [
    "Histogram",
    "KmerlightError",
    "KmerlightWarning",
    "Sketch",
    "__version__",
    "size_for",
    "sketch_files",
    "snakefile",
]

# Imported on first use, so that the command line starts without numpy.
_HOMES = {
    "Histogram": "histogram.histogram",
    "Sketch": "sketch.sketch",
    "size_for": "sketch.settings",
    "sketch_files": "sketch.sketch",
    "snakefile": "workflow_path",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kmerlight' has no attribute {name!r}")
    return getattr(importlib.import_module(f"kmerlight.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
