"""The cores and the memory that this process may use: by the machine, its container and its SLURM job."""

import os
from collections.abc import Iterator

CGROUPS = "/sys/fs/cgroup"
MEMBERSHIPS = "/proc/self/cgroup"
MEMORY_SHARE = 0.9  # the rest is for the supervising process and the system


def available_cores() -> int:
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    if counts[0] == 1:
        return 1
    for folder in control_groups("cpu"):
        quota = numbers(f"{folder}/cpu.max") or [
            *numbers(f"{folder}/cpu.cfs_quota_us"),
            *numbers(f"{folder}/cpu.cfs_period_us"),
        ]
        if len(quota) == 2 and quota[1]:  # no quota reads as `max` or -1
            counts.append(max(1, round(quota[0] / quota[1])))
    return min([*counts, slurm_cores() or counts[0]])


def default_jobs(engine: str) -> int:
    """A named engine takes further cores only when asked to, since on one it repeats exactly."""
    return available_cores() if engine == "auto" else 1


def available_memory() -> int:
    """In bytes."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for folder in control_groups("memory"):
        for name in ("max", "high", "limit_in_bytes"):  # past `high`, the system all but stops the process
            limits += numbers(f"{folder}/memory.{name}")
    limits.append((slurm("MEM_PER_NODE") or slurm("MEM_PER_CPU") * slurm_cores()) << 20)
    return int(MEMORY_SHARE * min(filter(None, limits)))


def slurm(name: str) -> int:
    """0 if it is not set."""
    value = os.environ.get(f"SLURM_{name}", "")
    return int(value) if value.isdecimal() else 0


def slurm_cores() -> int:
    return slurm("CPUS_PER_TASK") or slurm("CPUS_ON_NODE")


def control_groups(controller: str) -> Iterator[str]:
    """The folders of this process's group and of all above it, in version 1 or 2 of Linux's cgroups."""
    for line in text_of(MEMBERSHIPS).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            steps = [step for step in path.split("/") if step]
            for depth in range(len(steps) + 1):  # a container may see its own group at the top
                yield os.path.join(CGROUPS, controller if controllers else "", *steps[:depth])


def numbers(path: str) -> list[int]:
    return [int(word) for word in text_of(path).split() if word.isdecimal()]


def text_of(path: str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
