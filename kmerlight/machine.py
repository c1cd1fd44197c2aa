"""What this process may use of the machine, within a container's or a cluster job's limits."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path

CGROUPS, OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for folder in _cgroups("cpu"):
        # Version 2 of cgroups has one file, and version 1 two. "max" and -1 stand for no quota.
        quota = _numbers(folder / "cpu.max", folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us")
        if len(quota) == 2:
            cores = min(cores, math.ceil(quota[0] / quota[1]))
    return cores


def physical_memory() -> float:
    """Return the machine's memory in bytes."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (ValueError, OSError):  # not every system says
        return math.inf


def usable_memory() -> float:
    limits = (
        _numbers(folder / "memory.max", folder / "memory.limit_in_bytes") for folder in _cgroups("memory")
    )
    return min(physical_memory(), math.inf, *(limit for each in limits for limit in each))


def _cgroups(controller: str) -> Iterator[Path]:
    """Yield our own control group and all above it, since each one's limit holds."""
    for line in _text(OWN_CGROUPS).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            # The kernel may write cpuacct,cpu where the folder is cpu,cpuacct, or just cpu.
            mounts = {controllers, ",".join(sorted(controllers.split(","))), controllers and controller}
            yield from (CGROUPS / mount / each for mount in mounts for each in (own, *own.parents))


def _numbers(*paths: Path) -> list[int]:
    return [int(word) for path in paths for word in _text(path).split() if word.isdigit() and int(word)]


def _text(path: Path) -> str:
    with contextlib.suppress(OSError):
        return os.fsdecode(path.read_bytes())
    return ""
