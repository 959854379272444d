from time import monotonic

import pytest

from engines import processes
from qcir.terms import store


@pytest.fixture(autouse=True)
def idle_threads_do_not_count(monkeypatch):
    """Those of pytest-xdist and numpy would make each child a spawned one, which no mock reaches."""
    monkeypatch.setattr(processes, "native_threads", lambda: 1)


@pytest.fixture(autouse=True)
def examples_stand_alone(request):
    """A docstring's example may write files, which must not land in the project, and print fresh names."""
    if isinstance(request.node, pytest.DoctestItem):
        monkeypatch = request.getfixturevalue("monkeypatch")
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
        monkeypatch.setattr(store, "_current", store.Store())


@pytest.fixture(autouse=True)
def limits_count_from_the_test(monkeypatch):
    """A command's `--timeout` counts from the start of its process, which here runs many."""
    monkeypatch.setattr("qcir.cli.solve.STARTED", monotonic())
