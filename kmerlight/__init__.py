"""K-mer abundance histograms, genome profiles and the choice of k, in one pass and fixed memory.

The names below are the public Python interface. The modules they come from are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.version import __version__

if TYPE_CHECKING:
    from kmerlight.genome.genome_profile import GenomeProfile
    from kmerlight.histogram.histogram import Histogram
    from kmerlight.histogram.reading import read_histogram
    from kmerlight.pipeline.audit_result import audit
    from kmerlight.pipeline.choose_k import choose_k
    from kmerlight.pipeline.comparison_results import AssemblyGrade, Comparison
    from kmerlight.pipeline.comparisons import compare_samples
    from kmerlight.pipeline.grading import assess_assembly
    from kmerlight.pipeline.one_histogram import profile_genome
    from kmerlight.pipeline.plot_spectrum import plot_spectrum
    from kmerlight.pipeline.sample_result import SampleResult
    from kmerlight.sketch.settings import size_for
    from kmerlight.sketch.sketch import Sketch, sketch_files
    from kmerlight.workflow_path import snakefile

__all__ = [
    "AssemblyGrade",
    "Comparison",
    "GenomeProfile",
    "Histogram",
    "KmerlightError",
    "KmerlightWarning",
    "SampleResult",
    "Sketch",
    "__version__",
    "assess_assembly",
    "audit",
    "choose_k",
    "compare_samples",
    "plot_spectrum",
    "profile_genome",
    "read_histogram",
    "size_for",
    "sketch_files",
    "snakefile",
]

# Imported on first use, so that the command line starts without numpy.
_HOMES = {
    "AssemblyGrade": "pipeline.comparison_results",
    "Comparison": "pipeline.comparison_results",
    "GenomeProfile": "genome.genome_profile",
    "Histogram": "histogram.histogram",
    "SampleResult": "pipeline.sample_result",
    "Sketch": "sketch.sketch",
    "assess_assembly": "pipeline.grading",
    "audit": "pipeline.audit_result",
    "choose_k": "pipeline.choose_k",
    "compare_samples": "pipeline.comparisons",
    "plot_spectrum": "pipeline.plot_spectrum",
    "profile_genome": "pipeline.one_histogram",
    "read_histogram": "histogram.reading",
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
