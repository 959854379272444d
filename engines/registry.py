"""The engines by name. Each is imported only when asked for, so that a small run starts quickly."""

from importlib import import_module

from engines import preprocessing
from engines.contract import Engine
from engines.settings import Option

ENGINES = {
    "qcdcl": "engines.qcdcl.engine:Qcdcl",
    "selection": "engines.selection.engine:Selection",
    "expansion": "engines.expansion.engine:Expansion",
    "determinize": "engines.determinize.engine:Determinize",
    "split": "engines.split.engine:Split",
    "bdd": "engines.bdd.engine:BddEngine",
}


def engine_class(name: str) -> type[Engine]:
    module, _, attribute = ENGINES[name].partition(":")
    found: type[Engine] = getattr(import_module(module), attribute)
    return found


def option_table() -> list[Option]:
    return [*(option for name in ENGINES for option in engine_class(name).OPTIONS), *preprocessing.OPTIONS]
