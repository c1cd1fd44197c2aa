"""Which k values share a pass over a sample's reads."""

from collections.abc import Iterable, Sequence

from kmerlight.kchoice.rule import distance_from_21

MAX_BATCH = 32  # about 2.3 GB of default sketches, and a name that fits a folder


def batch_ks(batch: str) -> list[int]:
    """Return the k values in a batch's name, such as 21_31_41."""
    return [int(k) for k in batch.split("_")]


class Batches:
    """One sample's batches. Those of earlier runs stand, so that a new k leaves the others alone."""

    def __init__(
        self, finished: Iterable[str], k_per_job: int | None, with_evidence: Iterable[str] = ()
    ) -> None:
        self._batch_of = {k: batch for batch in sorted(finished) for k in batch_ks(batch)}
        self._with_evidence = set(with_evidence)
        self._size = min(k_per_job or MAX_BATCH, MAX_BATCH)

    def cover(self, ks: Iterable[int]) -> dict[int, str]:
        """Return the batch of each k. Those that have none yet go into new batches, together."""
        ks = sorted(set(ks))
        new = [k for k in ks if k not in self._batch_of]
        for start in range(0, len(new), self._size):
            batch = new[start : start + self._size]
            self._batch_of.update(dict.fromkeys(batch, "_".join(map(str, batch))))
        return {k: self._batch_of[k] for k in ks}

    def first_pass(self, ks: Iterable[int]) -> str:
        """Return the batch whose job also samples the sites and reads. One that already has is preferred."""
        cover = self.cover(ks)
        held = [k for k in cover if cover[k] in self._with_evidence]
        return cover[min(held or cover, key=distance_from_21)]

    def takes_evidence(self, batch: str, ks: Iterable[int]) -> bool:
        """Return whether the batch takes the evidence. One that did goes on doing so, to avoid a rerun."""
        return batch in self._with_evidence or batch == self.first_pass(ks)


def largest_shared_batch(ks: Sequence[int], samples: Iterable[Batches]) -> list[int]:
    """Return the most of `ks` that share a batch in every sample."""
    covers = [batches.cover(ks) for batches in samples]
    groups: dict[tuple[str, ...], list[int]] = {}
    for k in ks:
        groups.setdefault(tuple(cover[k] for cover in covers), []).append(k)
    return max(groups.values(), key=len)
