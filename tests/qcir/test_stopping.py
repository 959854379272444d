import json
import os
import resource
import signal
import threading

import pytest

from tests.command import heed_interrupts, qcir, start, too_hard
from tests.qcir.bench.campaigns import wait_until

UNKNOWN = "s cnf -1 150 3300\n"


@pytest.fixture
def hard(tmp_path):
    (tmp_path / "hard").write_text(too_hard())
    return tmp_path / "hard"


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_timeout_leaves_old_files_and_no_draft(hard, tmp_path, method):
    (tmp_path / "old").write_text("old")
    for flag in ("--certificate", "--proof"):
        code, out, _ = qcir(
            "--timeout", 1, flag, tmp_path / "old", hard, environment={"QCIR_START_METHOD": method}
        )
        assert (code, out[:9]) == (0, UNKNOWN[:9])
    assert (tmp_path / "old").read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["hard", "old"]


def test_a_timeout_while_reading():
    with start("--timeout", 0.3, "-") as process:
        assert process.wait(60) == 0
        assert process.stdout.read() == "s cnf -1 0 0\n"


def test_too_little_memory_gives_unknown(hard):
    code, out, err = qcir("--memory", 5, hard)
    assert (code, out[:9]) == (0, UNKNOWN[:9])
    assert "memory" in err


@pytest.mark.parametrize("method", ["fork", "spawn"])
@pytest.mark.parametrize(
    ("number", "code", "out"),
    [(signal.SIGINT, 130, UNKNOWN), (signal.SIGTERM, 0, UNKNOWN), (signal.SIGKILL, -9, "")],
    ids=["INT", "TERM", "KILL"],
)
def test_no_process_outlives_a_signal(hard, method, number, code, out):
    environment = {"QCIR_START_METHOD": method}
    with start("-v", "--jobs", 2, hard, environment=environment, preexec_fn=heed_interrupts) as process:
        assert "read" in process.stderr.readline()
        assert process.stderr.readline()  # from a member at work
        process.send_signal(number)
        # Every child holds these pipes, so they end only when all are gone.
        assert process.communicate(timeout=60)[0] == out
        assert process.returncode == code


def test_moves_in_json_are_printed_as_they_come():
    with start("--enumerate", "--json", "-") as process:
        process.stdin.write("p cnf 60 1\n1 2 0\n")
        process.stdin.close()
        text = process.stdout.read(10_000)
        process.terminate()
        report = json.loads(text + process.stdout.read())
    assert report["stopped"] == "signal" and report["value"] is True and len(report["moves"][0]) == 60


@pytest.mark.parametrize(("limit", "reason"), [("--timeout=0.2", "timeout"), ("--memory=5", "memory")])
def test_convert_keeps_its_limits(tmp_path, limit, reason):
    (tmp_path / "old.qcir").write_text("old")
    with start("convert", "-", "-o", tmp_path / "old.qcir", limit) as process:
        assert process.wait(60) == 1 and f"not converted: {reason}" in process.stderr.read()
    assert os.listdir(tmp_path) == ["old.qcir"] and (tmp_path / "old.qcir").read_text() == "old"


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_draft(tmp_path, number):
    def heed():
        signal.signal(number, signal.SIG_DFL)

    with start("convert", "-", "-o", tmp_path / "new.qcir", preexec_fn=heed) as process:
        wait_until(lambda: os.listdir(tmp_path))
        process.send_signal(number)
        assert process.wait(60) == -number
    assert not os.listdir(tmp_path)


def test_a_closed_pipe_is_silent(hard):
    read, write = os.pipe()
    os.close(read)
    assert qcir("convert", hard, stdout=write) == (141, None, "")
    os.close(write)


def test_a_full_disk_leaves_the_old_file(hard, tmp_path):
    (tmp_path / "old.qcir").write_text("old")

    def shrink_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    code, _, err = qcir("convert", hard, "-o", tmp_path / "old.qcir", preexec_fn=shrink_the_disk)
    assert code == 1
    assert "old.qcir" in err
    assert (tmp_path / "old.qcir").read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["hard", "old.qcir"]


def test_devices_and_named_pipes_are_written_in_place(hard, tmp_path):
    expected = qcir("convert", hard, "-o", "/dev/stdout")[1]
    assert "p cnf 150 3300\n" in expected
    pipe, received = tmp_path / "pipe.qdimacs", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_text()), daemon=True)
    reader.start()
    assert qcir("convert", hard, "-o", pipe)[0] == 0
    reader.join(60)
    assert received == [expected]
    assert pipe.is_fifo()
