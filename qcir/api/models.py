"""Model checking and controller synthesis."""

import os

from qcir.api.files import Path
from qcir.problems.reading import read_model
from qcir.terms.model import Model


def load_model(path: Path) -> Model:
    """Reads ASCII or binary AIGER 1.9, compressed or not.

    >>> import pathlib
    >>> _ = pathlib.Path("toggle.aag").write_text("aag 1 0 1 1 0\\n2 3\\n2\\nl0 light\\n")
    >>> load_model("toggle.aag").next["light"]
    ~light
    """
    return read_model(os.fspath(path))
