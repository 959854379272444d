"""A real scheduler and two workers on 127.0.0.1, each in a folder of its own."""

import json
import os
import socket
import subprocess
import sys
from contextlib import closing

import pytest

import qcir
from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.settings import Settings
from qcir.checking.dispatch import check
from qcir.cluster import connection
from qcir.cluster.conquer import Conquest, conquer
from qcir.cluster.cubes import Tree
from qcir.formats.certificate import write_certificate
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict, truth
from tests.formulas import random_circuit, random_prenex, seeds
from tests.qcir.bench.campaigns import (
    BENCH,
    TRUE,
    bench,
    is_alive,
    recorded,
    shell,
    wait_until,
    write_inputs,
    written_pids,
)

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")  # comes with Dask

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SOLVE = [sys.executable, "-m", "qcir", "solve"]


class LocalCluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self):
        file = self.folder / "scheduler.json"
        self.spawn("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False, timeout=60)

    def spawn(self, role, *words):
        home = self.folder / str(len(self.processes))
        home.mkdir()
        command = [sys.executable, "-m", "dask", role, *words, *LOCAL]
        with open(home / "log", "w") as log:
            environment = os.environ | {"TMPDIR": str(home)}
            self.processes.append(
                subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
            )

    def workers(self):
        return [process for process in self.processes[1:] if process.poll() is None]

    def ensure_two_workers(self):
        while len(self.workers()) < 2:
            self.spawn("worker", self.address, "--nthreads", "1", "--no-nanny")
        wait_until(lambda: len(self.client.nthreads()) == 2)

    def work(self):
        """The processes that the workers have started."""
        return [child for worker in self.workers() for child in psutil.Process(worker.pid).children(True)]

    def close(self):
        if hasattr(self, "client"):
            self.client.close()
        for process in reversed(self.processes):
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with closing(LocalCluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        cluster.start()
        yield cluster


@pytest.fixture
def cluster(running):
    running.ensure_two_workers()
    return running


def pigeons(holes, ways_out=False):
    """Far too hard to refute. With ways out it is true, and easy once variable 1 is true."""
    rows = [[2 + pigeon * holes + hole for hole in range(holes)] for pigeon in range(holes + 1)]
    clashes = [[-a[hole], -b[hole]] for a in rows for b in rows if a < b for hole in range(holes)]
    easy = [[-1, 2, 3, 4], [-1, -2, -3, -4]]
    clauses = [[1, *clause] for clause in rows + clashes] + easy if ways_out else rows + clashes
    lines = [
        f"p cnf {rows[-1][-1]} {len(clauses)}",
        *(" ".join(map(str, [*clause, 0])) for clause in clauses),
    ]
    return "\n".join(lines) + "\n"


def test_cluster_and_local_runs_agree(cluster, tmp_path):
    write_inputs(tmp_path)
    words = ["in", "--config", "ours=", *shell("where", 'echo "$0" >&2; exit 1')]
    assert bench(tmp_path, *words, "-o", "local").returncode == 0
    done = bench(tmp_path, *words, "-o", "remote", "--scheduler", cluster.address)
    assert done.returncode == 0, done.stderr
    local, remote = (
        {r["key"]: r["answer"] for r in recorded(tmp_path / name)} for name in ("local", "remote")
    )
    assert local == remote and set(local.values()) == {True, False, None}
    paths = [r["detail"] for r in recorded(tmp_path / "remote") if r["config"] == "where"]
    assert len(paths) == 2 and all(path.startswith(str(cluster.folder)) for path in paths)


def test_python_solves_on_a_cluster(cluster):
    formula = qcir.generate("kbkf", 3)
    result = qcir.solve(formula, scheduler=cluster.address, certificate=True)
    assert (result.value, result.member) == (False, "cube-and-conquer")
    assert qcir.check(formula, result.certificate) is False


def test_a_killed_worker_costs_only_its_running_task(cluster, tmp_path):
    for i in range(6):
        (tmp_path / f"{i}.qcir").write_text(TRUE)
    gated = shell(
        "gated", f"echo $$ >> {tmp_path}/pids; until [ -e {tmp_path}/go ]; do sleep 0.05; done; exit 10"
    )
    command = [*BENCH, ".", "-o", "r", *gated, "--scheduler", cluster.address]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as campaign:
        try:
            solvers = written_pids(tmp_path / "pids", 2)
            victim = cluster.workers()[0]
            victim.kill()
            victim.wait()
            wait_until(lambda: sum(map(is_alive, solvers)) == 1)
        finally:
            (tmp_path / "go").touch()
    assert campaign.returncode == 0
    lines = sorted((r["file"], r["answer"]) for r in recorded(tmp_path / "r"))
    assert lines == [(f"{i}.qcir", True) for i in range(6)]
    assert len(written_pids(tmp_path / "pids")) == 7


def test_conquer_agrees_with_brute_force(cluster):
    """For both outer players and both answers, on formulas that splitting alone does not decide."""
    missing = {(exists, value, want) for exists in (0, 1) for value in (0, 1) for want in (1, 2)}
    for rng in seeds(2000):
        formula, want = random_prenex(rng, 14), rng.choice([Want.MOVE, Want.STRATEGY])
        kind, tree = (formula.prefix[0].exists, truth(formula), want), Tree(formula)
        if kind not in missing or not tree.root.matters or len(tree.split(tree.root, 4)) < 3:
            continue
        outcome = conquer(formula, "auto", Settings(want), cluster.address)
        assert_verdict(formula, outcome.verdict, want)
        assert dict(outcome.statistics)["cubes"] > 0
        if want == Want.STRATEGY:
            assert check(formula, write_certificate(formula, outcome.verdict, False)) == truth(formula)
        missing.remove(kind)
        if not missing:
            break
    assert not missing


def test_conquer_takes_non_prenex_formulas(cluster):
    for rng in seeds(4):
        formula = random_circuit(rng, 6, 14, quantifiers=2)
        assert_verdict(
            formula, conquer(formula, "auto", Settings(Want.MOVE), cluster.address).verdict, Want.MOVE
        )


def test_a_cube_that_runs_out_of_time_is_split_again(cluster):
    formula = read_bytes(pigeons(3).encode()).formula
    with connection.connect(cluster.address) as remote:
        conquest = Conquest(formula, "selection", Settings(Want.STRATEGY), remote)
        assert_verdict(formula, conquest.run(1, timeout=0.002), Want.STRATEGY)
    assert conquest.statistics["cubes split again"] > 0


def test_a_cube_that_no_longer_matters_is_stopped(cluster):
    formula = read_bytes(pigeons(14, ways_out=True).encode()).formula
    with connection.connect(cluster.address) as remote:
        conquest = Conquest(formula, "selection", Settings(Want.MOVE, preprocess=False), remote)
        verdict = conquest.run(2, timeout=1000)
        assert verdict.value is True and conquest.statistics["cubes cancelled"] == 1
        wait_until(lambda: not cluster.work())


def test_the_command_writes_a_certificate_that_passes(cluster, tmp_path):
    (tmp_path / "f").write_text(pigeons(4))
    command = [*SOLVE, "f", "--scheduler", cluster.address, "--certificate", "c.aag"]
    assert subprocess.run(command, cwd=tmp_path).returncode == 20
    assert check(read_bytes(pigeons(4).encode()).formula, (tmp_path / "c.aag").read_bytes()) is False


@pytest.mark.parametrize(
    "command", [[*SOLVE, "f"], [*BENCH, "f", "--timeout", "1000"]], ids=["solve", "bench"]
)
def test_a_killed_client_leaves_no_work_behind(cluster, tmp_path, command):
    (tmp_path / "f").write_text(pigeons(16))
    wait_until(lambda: not cluster.work())
    with subprocess.Popen([*command, "--scheduler", cluster.address], cwd=tmp_path) as client:
        try:
            wait_until(lambda: len(cluster.work()) >= 2)
        finally:
            client.kill()
    wait_until(lambda: not cluster.work() and not any(cluster.client.processing().values()))


def test_another_version_on_a_worker(cluster, monkeypatch):
    with connection.connect(cluster.address) as remote:
        monkeypatch.setattr(connection, "VERSION", "0.0.0")
        with pytest.raises(Unsupported, match=r"a worker has qcir .*, and this is qcir 0\.0\.0"):
            remote.result(remote.submit(len, ""))  # as when the worker joins late
    with pytest.raises(Unsupported, match="the worker tcp://127"), connection.connect(cluster.address):
        pass


def test_an_unreachable_scheduler(tmp_path):
    (tmp_path / "f").write_text(TRUE)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # reserved, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        clients = [
            subprocess.Popen([*command, "f", "--scheduler", address], cwd=tmp_path, stderr=subprocess.PIPE)
            for command in (SOLVE, BENCH)
        ]
        for client in clients:
            [line] = client.communicate()[1].decode().splitlines()
            assert client.returncode == 1 and f"cannot reach a Dask scheduler at {address}" in line


def test_no_workers_and_then_no_scheduler(tmp_path):
    (tmp_path / "f").write_text(TRUE)
    with closing(LocalCluster(tmp_path)) as empty:
        empty.start()
        empty.client.close()
        command = [*BENCH, "f", "--scheduler", empty.address]
        client = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
        assert "waiting for workers" in client.stderr.readline()
    [line] = client.communicate()[1].splitlines()
    assert client.returncode == 1 and f"the scheduler at {empty.address} was lost" in line


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with (
        pytest.raises(Unsupported, match=r"pip install 'qcir\[cluster\]'"),
        connection.connect("127.0.0.1:1"),
    ):
        pass
