import pytest


@pytest.fixture(autouse=True)
def examples_write_elsewhere(request):
    """A docstring's example may write files, which must not land in the project."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
