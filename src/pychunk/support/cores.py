"""How many threads are worth starting."""

import math
import os
from contextlib import suppress
from functools import cache


def usable_cores() -> int:
    """Those that this process may run on, which in a container can be far fewer than the machine has."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(allowed, quota_of_cores() or allowed)


@cache
def quota_of_cores(root: str = "/sys/fs/cgroup") -> int | None:
    """A container's share of processor time, in either version of Linux's control groups."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError, ZeroDivisionError):
            fields = []
            for name in names:
                with open(os.path.join(root, name)) as stream:
                    fields += stream.read().split()
            quota, period = map(int, fields)
            return math.ceil(quota / period) if quota > 0 else None
    return None
