"""Histogram files: ours, and those of jellyfish, KMC, meryl, FastK and ntCard."""

import contextlib
import dataclasses
import gzip
import io
import json
import os
import statistics
import struct
import sys
import warnings
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from kmerlight.errors import KmerlightError, KmerlightWarning
from kmerlight.histogram.histogram import Histogram
from kmerlight.histogram.table import LARGEST_NUMBER, HistogramTable, TableError, parse_table
from kmerlight.text import decode

LARGEST_FILE = 64 * 2**20  # bytes, also once inflated. KMC with -cx1000000 writes 9 MB.
_FASTK_HEADER = struct.Struct("<iiiqq")  # k, lowest and highest multiplicity, instances at or past each
_HISTEX_LAST_ROW = 1000


def read_histogram(path: str | os.PathLike[str], k: int | None = None) -> Histogram:
    """Read a histogram file, or standard input for `-`. The format is found from the content.

    Beside one of ours, the .json of the same name gives k, the exact total and the noise. Where a file states
    its k, `k` must agree.
    """
    name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
    try:
        content = _content(path)
        table = _fastk_table(content) or _text_table(_decode(content, name), k)
    except TableError as error:
        raise KmerlightError(f"{name}: {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise KmerlightError(f"{name}: the gzip data is damaged ({error}). Copy the file again.") from error
    except OSError as error:
        raise KmerlightError(f"{name}: cannot be read ({error.strerror}). Check the path.") from error

    multiplicities = np.array(sorted(table.counts), np.int64)
    counts = np.array([table.counts[i] for i in multiplicities.tolist()], np.float64)
    histogram = Histogram(
        table.k,
        multiplicities,
        counts,
        np.zeros(len(counts)),
        float(counts.sum()),
        total_kmers=table.total_kmers,
        last_row=max(table.counts, default=None),
        last_row_pools=table.last_row_pools,
    )
    histogram = _with_summary(histogram, Path(path))
    if k is not None and histogram.k not in (None, k):
        raise KmerlightError(
            f"{name}: this histogram is of {histogram.k}-mers, not {k}-mers. Give k = {histogram.k}."
        )
    filled = histogram.counts > 0
    return dataclasses.replace(
        histogram,
        k=histogram.k or k,
        multiplicities=multiplicities[filled],
        counts=counts[filled],
        standard_errors=histogram.standard_errors[filled],
        source=None if os.fspath(path) == "-" else Path(path),
    )


def _content(path: str | os.PathLike[str]) -> bytes:
    with contextlib.nullcontext(sys.stdin.buffer) if os.fspath(path) == "-" else open(path, "rb") as file:
        content = file.read(LARGEST_FILE + 1)
    if content.startswith(b"\x1f\x8b") and len(content) <= LARGEST_FILE:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST_FILE + 1)
    if len(content) > LARGEST_FILE:
        raise TableError(
            f"larger than {LARGEST_FILE // 2**20} MiB, the limit for a histogram. If these are reads, run "
            "`kmerlight histogram` on them first; otherwise leave out the empty bins."
        )
    return content


def _decode(content: bytes, name: str) -> str:
    """Return the file's text. Only titles can hold anything but ASCII, so the code page does not matter."""
    text = decode(content, name, stray="western")
    if "\0" in text:
        raise TableError(
            "this is binary data, not a histogram. Give a text file of `multiplicity count` lines."
        )
    return text


def _text_table(text: str, k: int | None) -> HistogramTable:
    table = parse_table(text, k)
    if _is_folded(table, text):
        table.total_kmers, table.last_row_pools = round(sum(i * n for i, n in table.counts.items())), True
    return table


def _is_folded(table: HistogramTable, text: str) -> bool:
    """Return whether the table looks like the output of `Histex -G`, which has no header to say so.

    Its last row is the number of all further instances, divided by that row's multiplicity. Other counters
    that pool at 1,000 list their empty rows, or have a far smaller last row: if repeats fall as i**-2, it
    holds about as many instances as the rows from 1,000 / e to 1,000.
    """
    counts, last = table.counts, _HISTEX_LAST_ROW
    if max(counts, default=0) != last or table.last_row_pools or table.total_kmers or 0 in counts.values():
        return False
    before = [sum(i * counts.get(i, 0) for i in range(start, start + 100)) for start in range(400, last, 100)]
    e_fold = statistics.median(mass * (4.5 + step) for step, mass in enumerate(before))
    return last * counts[last] > 1.5 * e_fold or ("\t" in text and len(counts) < last - 1)


def _fastk_table(content: bytes) -> HistogramTable | None:
    """Read FastK's binary .hist, or return None if the header does not give the file's own length."""
    if len(content) < _FASTK_HEADER.size:
        return None
    k, lowest, highest, instances_below, instances_above = _FASTK_HEADER.unpack_from(content)
    bins = highest - lowest + 1
    if not (0 < k < 2**16 and 0 < lowest < highest and len(content) == _FASTK_HEADER.size + 8 * bins):
        return None
    counts = dict(enumerate(struct.unpack_from(f"<{bins}q", content, _FASTK_HEADER.size), lowest))
    total = instances_below + instances_above + sum(i * counts[i] for i in range(lowest + 1, highest))
    if min(*counts.values(), instances_below, instances_above) < 0 or total > LARGEST_NUMBER:
        raise TableError("this FastK histogram is damaged: it holds impossible counts. Run FastK again.")
    if lowest > 1:
        del counts[lowest]  # it pools all lower multiplicities
    return HistogramTable({i: float(count) for i, count in counts.items()}, k, total, last_row_pools=True)


def _with_summary(histogram: Histogram, path: Path) -> Histogram:
    """Add what our .json knows, if there is one and it was written with these very counts."""
    if not path.name:
        return histogram
    summary_path = path.with_name(path.name.removesuffix(".gz")).with_suffix(".json")
    try:
        summary = (
            json.loads(_decode(_content(summary_path), str(summary_path))) if summary_path.is_file() else None
        )
    except (OSError, EOFError, ValueError, RecursionError, zlib.error, KmerlightError):
        summary = {"standard_errors": None}
    if not isinstance(summary, dict) or "standard_errors" not in summary:
        return histogram
    try:
        return _checked_summary(histogram, summary)
    except (ValueError, TypeError, KeyError, OverflowError):
        warnings.warn(
            f"{summary_path} is damaged or belongs to another histogram than {path.name}, and was ignored. "
            "Without it the genome size is less precise: run `kmerlight histogram` again to get a matching "
            "pair.",
            KmerlightWarning,
            stacklevel=3,
        )
        return histogram


def _checked_summary(histogram: Histogram, summary: dict[str, Any]) -> Histogram:
    errors = np.array(summary["standard_errors"], np.float64)
    k, total, rate = int(summary["k"]), int(summary["total_kmers"]), float(summary["sampling_rate"])
    distinct, distinct_se = float(summary["distinct_kmers"]), float(summary["distinct_kmers_se"])
    reads, bases = (None if summary[name] is None else int(summary[name]) for name in ("reads", "bases"))
    numbers = np.array([total, distinct, distinct_se, reads or 0, bases or 0, *errors.tolist()], np.float64)
    # Both the bins and F0 estimate the distinct k-mers, the paper's estimator more loosely than ours.
    matching = abs(histogram.distinct_kmers - distinct) <= 0.1 * distinct + 10 * distinct_se + 10
    in_range = ((numbers >= 0) & (numbers <= LARGEST_NUMBER)).all() and 0 < k < 2**16 and 1e-12 < rate < 2
    if errors.shape != histogram.counts.shape or not matching or not in_range:
        raise ValueError("the summary does not describe these counts")
    return dataclasses.replace(
        histogram,
        k=k,
        standard_errors=errors,
        distinct_kmers=distinct,
        distinct_kmers_se=distinct_se,
        total_kmers=total,
        sampling_rate=rate,
        reads=reads,
        bases=bases,
        settings=dict(summary["settings"]),
        sites_checksum=summary.get("sites_checksum"),
    )
