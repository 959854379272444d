"""Pickles name modules. This keeps the names under which earlier releases stored them importable."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec

MOVED = {
    "qcir.api.assignment": "qcir.terms.assignment",
    "qcir.api.connectives": "qcir.terms.connectives",
    "qcir.api.formula": "qcir.terms.formula",
    "qcir.api.vectors": "qcir.terms.vectors",
    "qcir.encoders": "qcir.problems",
    "qcir.encoders.synthesis": "qcir.problems.synthesis",
}


class Finder:
    """Comes last on `sys.meta_path`, so it is asked only for modules that do not exist."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, old: object) -> None:
        new = import_module(MOVED[vars(old)["__name__"]])
        vars(old).update({name: value for name, value in vars(new).items() if not name.startswith("__")})


def keep_old_names() -> None:
    sys.meta_path.append(Finder())
