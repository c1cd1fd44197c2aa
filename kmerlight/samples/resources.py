"""The threads, memory and time that jobs ask for. docs/workflow.md has the measurements behind them."""

import math
import os

from kmerlight.pipeline.settings import DEFAULT_THREADS_CAP
from kmerlight.sketch.settings import Settings

_MB_PER_THREAD = 50  # less is done before a second thread pays, and small files then run side by side
_UNMADE_FILE_MB = 200


def file_mb(path: str) -> float:
    """The file's size, or a guess while a rule has yet to make it."""
    return os.path.getsize(path) / 1e6 if os.path.isfile(path) else _UNMADE_FILE_MB


def sketch_threads(size_mb: float, k_count: int) -> int:
    return max(1, min(DEFAULT_THREADS_CAP, math.ceil(size_mb * k_count / _MB_PER_THREAD)))


def sketch_memory_mb(k_count: int, settings: Settings, threads: int) -> int:
    """For the sketch and the audit beside it."""
    return math.ceil(500 + (100 + 80 * k_count) * _scale(settings) + 60 * threads)


def sketch_minutes(size_mb: float, k_count: int, settings: Settings, engine: str) -> int:
    """Ample for one slow core and a compressed file. `auto` may turn out to be numpy."""
    seconds_per_mb = (0.05 + 0.03 * k_count * settings.instances) * (1000 if engine == "reference" else 1)
    return math.ceil(10 + size_mb * seconds_per_mb / 60)


def fit_threads(k_count: int, sample_count: int) -> int:
    """Fits of several k run side by side, where there are too few samples to fill a machine."""
    return max(1, min(k_count, DEFAULT_THREADS_CAP // sample_count))


def fit_memory_mb(settings: Settings, threads: int) -> int:
    return math.ceil(100 + (100 + 150 * _scale(settings)) * threads)


def fit_minutes(k_count: int, file_count: int, settings: Settings) -> int:
    return math.ceil(10 + k_count * (15 + 2 * file_count * _scale(settings)) / 60)


def _scale(settings: Settings) -> float:
    """The size of a sketch against the default one."""
    return settings.counters * settings.instances / Settings().counters
