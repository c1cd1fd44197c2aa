"""The audit as users get it: an engine against the reference implementation, with both histograms."""

import dataclasses
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from kmerlight.pipeline.audits import audit_inputs
from kmerlight.pipeline.settings import COMPARED_K, RunSettings, path_list, settings_from
from kmerlight.reads.lists import expand_lists
from kmerlight.sketch.audit import InputAudit
from kmerlight.sketch.settings import whole_number
from kmerlight.text import PathLike

MOST_PRINTED_BINS = 12


@dataclass(frozen=True, repr=False)
class Audit:
    """Whether an engine and the reference implementation agree. Printing it shows their bins side by side."""

    passed: bool
    engine: str
    version: str
    k: list[int]
    inputs: list[InputAudit]

    def as_dict(self) -> dict[str, Any]:
        """Return the JSON of `kmerlight audit --json`."""
        return dataclasses.asdict(self)

    def __str__(self) -> str:
        return "\n".join(line for checked in self.inputs for line in self._lines(checked))

    def __repr__(self) -> str:
        return f"<Audit of {self.engine} at k={self.k}: passed={self.passed}>"

    def _lines(self, checked: InputAudit) -> Iterator[str]:
        verdict = "agrees with" if checked.passed else "DIFFERS from"
        size = f"{checked.reads} reads, {checked.bases} bases sketched"
        yield f"{checked.path}: {self.engine} {verdict} the reference implementation ({size})"
        yield from (f"  {difference}" for difference in checked.differences)
        if checked.bins:
            yield f"  {f'times read, k = {self.k[0]}':>20}{self.engine:>14}{'reference':>14}"
        for multiplicity, ours, theirs in checked.bins[:MOST_PRINTED_BINS]:
            yield f"  {multiplicity:>20}{ours:>14.2f}{theirs:>14.2f}"
        if further := len(checked.bins[MOST_PRINTED_BINS:]):
            yield f"  and {further} more"


def audit(
    inputs: Iterable[PathLike] | PathLike,
    *,
    k: int | str | Iterable[int] = COMPARED_K,
    reads: int | None = None,
    engine: str = "auto",
    cram_reference: PathLike | None = None,
    counters: int | None = None,
    instances: int | None = None,
    seed: int | None = None,
    canonical: bool | None = None,
) -> Audit:
    """Count the start of each read file with an engine and with the reference implementation, and compare.

    This does the work of `kmerlight audit`. `reads` is how many reads to count, and by default about a
    second's worth. A difference raises nothing, so look at the result's `passed`.
    """
    sketch = {"counters": counters, "instances": instances, "seed": seed, "canonical": canonical}
    settings = settings_from(ks=k, engine=engine, cram_reference=cram_reference, evidence=True, **sketch)
    reads = None if reads is None else whole_number("reads", reads, 1, 2**63 - 1)
    return audit_with_bins(expand_lists(path_list(inputs)), settings, reads)


def audit_with_bins(paths: list[str], settings: RunSettings, reads: int | None) -> Audit:
    fields = audit_inputs(paths, settings, reads, with_bins=True)
    fields["inputs"] = [InputAudit(**each) for each in fields["inputs"]]
    return Audit(**fields)
