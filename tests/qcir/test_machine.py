import os

import pytest

from qcir import machine


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Writes the files of control groups, on a machine with 64 cores."""
    monkeypatch.setattr(machine, "CGROUPS", str(tmp_path))
    monkeypatch.setattr(machine, "MEMBERSHIPS", str(tmp_path / "own"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)

    def write(files):
        for path, text in files.items():
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_text(f"{text}\n")

    return write


def limits():
    return machine.available_cores(), round(machine.available_memory() / machine.MEMORY_SHARE / 2**20)


def test_the_tightest_group_above_counts(container):
    assert limits()[0] == 64
    container({"own": "0::/a/b", "a/b/cpu.max": "max 100000", "a/b/memory.max": "max"})
    assert limits()[0] == 64 and limits()[1] > 300
    container({"a/cpu.max": "400000 100000", "memory.max": 300 << 20, "a/memory.max": 400 << 20})
    assert limits() == (4, 300)
    container({"a/b/cpu.max": "10000 100000"})
    assert limits()[0] == 1
    container({"a/b/memory.high": 250 << 20, "a/memory.high": "max"})
    assert limits()[1] == 250


def test_groups_of_version_1_as_a_container_sees_them(container):
    container(
        {"own": "4:memory:/docker/x\n2:cpu,cpuacct:/docker/x", "memory/memory.limit_in_bytes": 200 << 20}
    )
    container({"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000})
    assert limits() == (64, 200)
    container({"cpu/cpu.cfs_quota_us": 300000})
    assert limits() == (3, 200)


def test_a_slurm_allocation(container, monkeypatch):
    for name, value in [("CPUS_ON_NODE", "8"), ("MEM_PER_CPU", "50")]:
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert limits() == (8, 400)
    for name, value in [("CPUS_PER_TASK", "2"), ("MEM_PER_NODE", "150")]:
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert limits() == (2, 150)
    assert (machine.default_jobs("auto"), machine.default_jobs("qcdcl")) == (2, 1)
