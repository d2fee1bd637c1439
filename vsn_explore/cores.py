"""How much of the machine this process may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

_BYTES_PER_PROCESS = 500_000_000


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """How many processes can work at once. A container such as Binder shows more cores than it may use."""

    def number(*files: str, word: int = 0) -> float:
        for file in files:
            with suppress(OSError, ValueError, IndexError):
                if (value := float((cgroup / file).read_text().split()[word])) > 0:
                    return value
        return math.inf

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    period = min(number("cpu.max", word=1), number("cpu/cpu.cfs_period_us"), 1e6)
    quota = number("cpu.max", "cpu/cpu.cfs_quota_us") / period
    memory = number("memory.max", "memory/memory.limit_in_bytes") / _BYTES_PER_PROCESS
    return max(int(min(cores, quota, memory)), 1)
