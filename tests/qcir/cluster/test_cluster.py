"""A real scheduler and two workers on 127.0.0.1, each in a folder of its own."""

import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import closing
from unittest.mock import Mock

import pytest

import qcir
from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings
from engines.workers.messages import Lost
from engines.workers.resources import Resources
from qcir.checking.dispatch import check
from qcir.cluster import connection
from qcir.cluster.pool import DaskPool, dask_pool
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict
from tests.command import pigeonholes, too_hard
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
dask = pytest.importorskip("dask")
psutil = pytest.importorskip("psutil")  # comes with Dask

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SOLVE = [sys.executable, "-m", "qcir", "solve"]


class LocalCluster:
    """Over TLS, with a certificate of its own, where OpenSSL is installed. All find it by the environment."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.environment = pytest.MonkeyPatch()
        self.protocol = "tls" if shutil.which("openssl") else "tcp"

    def require_tls(self):
        key, certificate = str(self.folder / "key.pem"), str(self.folder / "certificate.pem")
        request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
        subprocess.run(["openssl", *request.split(), "-keyout", key, "-out", certificate], check=True)
        settings = {"REQUIRE_ENCRYPTION": "True", "TLS__CA_FILE": certificate}
        for role in ("SCHEDULER", "WORKER", "CLIENT"):
            settings |= {f"TLS__{role}__KEY": key, f"TLS__{role}__CERT": certificate}
        for name, value in settings.items():
            self.environment.setenv(f"DASK_DISTRIBUTED__COMM__{name}", value)
        dask.config.refresh()

    def start(self):
        if self.protocol == "tls":
            self.require_tls()
        file = self.folder / "scheduler.json"
        self.spawn("scheduler", "--protocol", self.protocol, "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False, timeout=60)

    def spawn(self, role, *words):
        home = self.folder / str(len(self.processes))
        home.mkdir()
        command = [sys.executable, "-m", "dask", role, *words, *LOCAL]
        with open(home / "log", "w") as log:
            environment = os.environ | {"TMPDIR": str(home), "PATH": f"{home}:{os.environ['PATH']}"}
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
        self.environment.undo()
        dask.config.refresh()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with closing(LocalCluster(tmp_path_factory.mktemp("cluster"))) as cluster:
        cluster.start()
        yield cluster


@pytest.fixture
def cluster(running):
    running.ensure_two_workers()
    return running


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
    with distributed.get_task_stream(cluster.client) as tasks:
        result = qcir.solve(formula, scheduler=cluster.address, certificate=True)
    assert result.value is False and tasks.data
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


def test_answers_agree_with_brute_force(cluster):
    with connection.connect(cluster.address) as remote:
        for rng in seeds(4):
            want = rng.choice([Want.MOVE, Want.STRATEGY])
            formula = (
                random_prenex(rng, 12) if want == Want.STRATEGY else random_circuit(rng, 6, 14, quantifiers=2)
            )
            outcome = decide(formula, "auto", Settings(want), Resources(pool=DaskPool(remote)))
            assert_verdict(formula, outcome.verdict, want)
    wait_until(lambda: not cluster.work())


def test_the_next_problem_never_meets_a_worker_of_the_last():
    remote = Mock(census=lambda: {"machine": 1})
    pool = DaskPool(remote)
    for _ in range(2):
        pool.submit(*pool.workers(), None)
        pool.close()
    first, second = (call.args[1] for call in remote.submit.call_args_list)
    assert first != second


def test_a_worker_lost_in_the_middle_of_a_cube(cluster, monkeypatch):
    for name in ("FIRST_STATUS", "STATUS_EVERY"):  # or a fast machine is done before the next look
        monkeypatch.setattr(f"engines.workers.monitor.{name}", 0)
    formula, warnings = read_bytes(pigeonholes(8).encode()).formula, []
    victim = cluster.workers()[0]

    def kill_on_a_cube(status):
        if victim.poll() is None and sum("on the cube" in work for work in status.workers) == 2:
            victim.kill()
            victim.wait()
            wait_until(lambda: len(pool.workers()) == 1)  # or the other might finish first

    with dask_pool(cluster.address) as pool:
        pool.shortest_slice = lambda: 0.02
        resources = Resources(warn=warnings.append, status=kill_on_a_cube, pool=pool)
        outcome = decide(formula, "selection", Settings(preprocess=False), resources)
    assert outcome.verdict.value is False and victim.poll() is not None
    assert len(warnings) == 1 and "was lost" in warnings[0]
    wait_until(lambda: not cluster.work())


def test_a_worker_lost_with_a_result_that_was_not_yet_fetched(cluster):
    victim = cluster.workers()[0]
    [address] = [address for address, pid in cluster.client.run(os.getpid).items() if pid == victim.pid]
    with dask_pool(cluster.address) as pool:
        [worker] = [name for name in pool.workers() if name.startswith(f"{address}/")]
        task = pool.cluster.submit(len, "", on=address)
        pool.running[task] = worker
        wait_until(lambda: not pool.cluster.ended.empty())
        victim.kill()
        victim.wait()
        assert pool.next_report(1) == (worker, Lost(None, None))


def test_runs_get_the_environment_of_their_worker(cluster, tmp_path):
    (tmp_path / "f.qcir").write_text(TRUE)
    for home in filter(os.path.isdir, cluster.folder.iterdir()):
        (home / "only-there").write_text('#!/bin/sh\n[ "$TMPDIR" -ef "$(dirname "$0")" ] && exit 10\n')
        (home / "only-there").chmod(0o755)
    done = bench(tmp_path, "f.qcir", "--solver", "x=only-there", "-o", "r", "--scheduler", cluster.address)
    assert done.returncode == 0, done.stderr
    assert [record["answer"] for record in recorded(tmp_path / "r")] == [True]


def test_the_command_writes_a_certificate_that_passes(cluster, tmp_path):
    (tmp_path / "f").write_text(pigeonholes(4))
    command = [*SOLVE, "f", "--scheduler", cluster.address, "--certificate", "c.aag"]
    assert subprocess.run(command, cwd=tmp_path).returncode == 20
    assert check(read_bytes(pigeonholes(4).encode()).formula, (tmp_path / "c.aag").read_bytes()) is False


@pytest.mark.parametrize(
    "command", [[*SOLVE, "f"], [*BENCH, "f", "--timeout", "1000"]], ids=["solve", "bench"]
)
def test_a_killed_client_leaves_no_work_behind(cluster, tmp_path, command):
    (tmp_path / "f").write_text(too_hard())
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
    with (
        pytest.raises(Unsupported, match=f"the worker {cluster.protocol}://127"),
        connection.connect(cluster.address),
    ):
        pass


def test_another_python_is_refused_before_it_gets_any_code(cluster, monkeypatch):
    versions = cluster.client.get_versions()
    worker = next(iter(versions["workers"]))
    with connection.connect(cluster.address) as remote:
        versions["workers"][worker]["host"]["python"] = "3.99.0.final.0"
        monkeypatch.setattr(distributed.Client, "get_versions", lambda _: versions)
        monkeypatch.delattr(connection, "remote_entry")
        remote.checked.remove(worker)  # as when it joins late
        with pytest.raises(Unsupported, match=r"the worker .* runs Python 3\.99, and this is Python"):
            remote.census()
    with pytest.raises(Unsupported, match=r"runs Python 3\.99"), connection.connect(cluster.address):
        pass


def test_an_adaptive_cluster_is_asked_for_workers(cluster):
    def target():
        return cluster.client.sync(cluster.client.scheduler.adaptive_target)

    with connection.connect(cluster.address) as remote:
        remote.wanted = 7
        remote.census()
        wait_until(lambda: target() == 7)
    wait_until(lambda: target() <= 2)


def test_an_experiment_grows_on_the_cluster(cluster):
    encodings = {"text": lambda size: f"p cnf 1 {size}\n" + "1 0\n" * (size - 1) + "-1 0\n"}
    results = qcir.experiment(encodings, [1, 2], scheduler=cluster.address, clock="cpu")
    assert [(run.size, run.answer) for run in results.runs] == [(1, True), (2, False)]


def test_an_unreachable_scheduler(running, tmp_path):
    (tmp_path / "f").write_text(TRUE)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # reserved, and not listening
        address = f"{running.protocol}://127.0.0.1:{closed.getsockname()[1]}"
        clients = [
            subprocess.Popen([*command, "f", "--scheduler", address], cwd=tmp_path, stderr=subprocess.PIPE)
            for command in (SOLVE, BENCH)
        ]
        for client in clients:
            [line] = client.communicate()[1].decode().splitlines()
            assert client.returncode == 1 and f"cannot reach a Dask scheduler at {address}" in line


def test_a_client_without_the_certificate_is_refused(running, tmp_path):
    if running.protocol != "tls":
        pytest.skip("needs OpenSSL")
    (tmp_path / "f").write_text(TRUE)
    bare = {name: value for name, value in os.environ.items() if not name.startswith("DASK_")}
    command = [*SOLVE, "f", "--scheduler", running.address]
    done = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True)
    assert done.returncode == 2 and "distributed.comm.tls" in done.stderr and not done.stdout


def test_no_workers_and_then_no_scheduler(tmp_path):
    (tmp_path / "f").write_text(TRUE)
    with closing(LocalCluster(tmp_path)) as empty:
        empty.start()
        command = [*BENCH, "f", "--scheduler", empty.address]
        client = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
        assert "waiting for workers" in client.stderr.readline()
        wait_until(lambda: empty.client.sync(empty.client.scheduler.adaptive_target) == 1)
    [line] = client.communicate()[1].splitlines()
    assert client.returncode == 1 and f"the scheduler at {empty.address} was lost" in line


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with (
        pytest.raises(Unsupported, match=r"pip install 'qcir\[cluster\]'"),
        connection.connect("127.0.0.1:1"),
    ):
        pass
