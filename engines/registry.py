"""The engines by name. Each is imported only when asked for, so that a small run starts quickly."""

from importlib import import_module
from typing import Any

from engines.contract import Engine, Work

ENGINES = {  # for formulas
    "qcdcl": "engines.qcdcl.engine:Qcdcl",
    "selection": "engines.selection.engine:Selection",
    "expansion": "engines.expansion.engine:Expansion",
    "determinize": "engines.determinize.engine:Determinize",
    "split": "engines.split.engine:Split",
    "bdd": "engines.bdd.engine:BddEngine",
    "game": "engines.game.engine:Game",
}
WORKS = ENGINES | {  # and for problems of other kinds
    "relation-bdd": "engines.bdd.relation:RelationBdd",
    "relation-determinize": "engines.determinize.relation:RelationDeterminize",
    "repair": "engines.skolem.repair:Repair",
    "cases": "engines.skolem.cases:Cases",
    "cofactors": "engines.skolem.cofactors:Cofactors",
    "total": "engines.skolem.total:Total",
    "instantiation": "engines.words.instantiation:Instantiation",
    "word-bdd": "engines.words.diagrams:Diagrams",
    "narrowing": "engines.words.narrowing:Narrowing",
    "ic3": "engines.fixpoint.ic3:Ic3",
    "bmc": "engines.fixpoint.bmc:Bmc",
    "induction": "engines.fixpoint.induction:Induction",
    "forward": "engines.fixpoint.forward:Forward",
    "backward": "engines.fixpoint.backward:Backward",
    "learning": "engines.fixpoint.learning:Learning",
    "constants": "engines.fixpoint.constants:Constants",
    "bounded": "engines.fixpoint.bounded_game:BoundedGame",
}


def work_class(name: str) -> type[Work[Any]]:
    module, _, attribute = WORKS[name].partition(":")
    found: type[Work[Any]] = getattr(import_module(module), attribute)
    return found


def engine_class(name: str) -> type[Engine]:
    found = work_class(name)
    assert issubclass(found, Engine)
    return found
