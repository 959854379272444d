import pytest

from qcir.terms import store


@pytest.fixture(autouse=True)
def examples_stand_alone(request):
    """A docstring's example may write files, which must not land in the project, and print fresh names."""
    if isinstance(request.node, pytest.DoctestItem):
        monkeypatch = request.getfixturevalue("monkeypatch")
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
        monkeypatch.setattr(store, "_current", store.Store())
