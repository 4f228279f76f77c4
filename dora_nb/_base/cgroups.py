"""The CPU quota that Linux's control groups put on this process.

joblib reads only the topmost group, and Dask only the process's own. Both miss a quota between the
two, which is where systemd puts a user's.
"""

import math
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def cpu_quotas(root: Path = Path("/")) -> Iterator[int]:
    """Yield the quota, in whole cores, of this process's group and of each group above it."""
    try:
        lines = (root / "proc/self/cgroup").read_text("utf-8", "surrogateescape").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers:  # Version 2.
            mounts, files = {""}, ["cpu.max"]
        elif "cpu" in controllers.split(","):
            mounts, files = {controllers, "cpu"}, ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        for mount in mounts:
            for each in (group, *group.parents):  # A container may see its own as the topmost.
                yield from _quota(root / "sys/fs/cgroup" / mount / each, files)


def _quota(folder: Path, files: list[str]) -> Iterator[int]:
    try:
        quota, period = map(int, b" ".join((folder / name).read_bytes() for name in files).split())
    except (OSError, ValueError):  # No such group, or "max".
        return
    if quota > 0 and period > 0:
        yield math.ceil(quota / period)
