"""Who runs on a formula, in which order, and for what share of the time."""

from typing import NamedTuple

from circuit.clauses import is_clausal
from circuit.formula import Formula
from engines.portfolio.views import PREPROCESSING, View
from engines.registry import engine_class
from engines.settings import Settings

PLAIN = ("prenex",)
RECOVERED = (*PLAIN, "recovered")
CIRCUIT = (*RECOVERED, "simplified")
CLAUSES = (*PLAIN, "clauses")
CIRCUIT_CLAUSES = (*CIRCUIT, "clauses")
CIRCUIT_AGAIN = (*CIRCUIT_CLAUSES, "recovered")
SPARE = 0.0  # the weight of a member that runs only when its engine is named
SPARE_WEIGHT = 0.7


class Member(NamedTuple):
    engine: str
    view: View
    weight: float = 1
    options: tuple[tuple[str, str], ...] = ()

    @property
    def name(self) -> str:
        options = "".join(f" {name.partition('.')[2]}={value}" for name, value in self.options)
        return self.engine + options + f" ({', '.join(self.view)})" * bool(self.view)


def member(engine: str, view: View, weight: float, **options: object) -> Member:
    return Member(engine, view, weight, tuple((f"{engine}.{name}", str(v)) for name, v in options.items()))


def candidates(formula: Formula) -> list[Member]:
    """The rules. They look at little more than the prefix, and each holds for whole families."""
    blocks = len(formula.prefix)
    moves = sum(len(block.variables) for block in formula.prefix[:-1])
    members = shallow() if blocks <= 3 else deep()
    if not is_clausal(formula.dag, formula.root):  # as its author wrote it, it often needs no preprocessing
        members.insert(0, member("qcdcl", PLAIN, 2))
    # A game: many small blocks, of which the last but one picks a place on the board.
    if blocks > 4 and moves <= 400 and 2 <= len(formula.prefix[-2].variables) <= 12:
        members.insert(0, member("bdd", RECOVERED, 30))
    if blocks > 500:  # so many that only simplification can help
        members.insert(1, member("split", (), 3))
    if not formula.is_prenex:
        members[:0] = [member("split", (), 3), member("qcdcl", (), 2), member("bdd", (), SPARE)]
    elif blocks <= 1:
        members.insert(0, member("expansion", PLAIN, 100, sat="cadical", learn=0))
    return members


def shallow() -> list[Member]:
    """With few blocks, expansion leads, though it is hard to tell with which SAT solver."""
    return [
        member("expansion", CIRCUIT, 2),
        member("qcdcl", CIRCUIT, 1.3),
        member("selection", CIRCUIT, 1.5, sat="glucose"),
        member("expansion", CIRCUIT, 1.7, sat="cadical", learn=0),
        member("expansion", CIRCUIT_AGAIN, 1, sat="cadical"),
        member("qcdcl", RECOVERED, 1, dependencies="learned"),
        member("determinize", PLAIN, 0.7),
        member("bdd", RECOVERED, 0.7),
        member("selection", CIRCUIT, 0.5, expand=0),
        member("qcdcl", CLAUSES, 0.4),
        member("expansion", CIRCUIT, 0.3, eager="circuit"),
        member("determinize", CIRCUIT_CLAUSES, SPARE),
        member("determinize", CIRCUIT, SPARE),
        member("selection", CIRCUIT_AGAIN, SPARE),
    ]


def deep() -> list[Member]:
    """With many blocks, learning leads. Expansion still wins where universal blocks only select a copy."""
    return [
        member("qcdcl", CIRCUIT, 2.5),
        member("selection", CIRCUIT, 2.5, sat="glucose"),
        member("qcdcl", CLAUSES, 1.5),
        member("qcdcl", RECOVERED, 1, dependencies="learned"),
        member("selection", CIRCUIT, 0.7, sat="cadical", expand=0),
        member("expansion", CIRCUIT, 2),
        member("expansion", CIRCUIT_AGAIN, 0.3, sat="cadical"),
        member("bdd", RECOVERED, 0.3),
    ]


def choose(formula: Formula, engine: str, settings: Settings) -> list[Member]:
    """The members for `auto`, or those of one engine."""
    members = candidates(formula)
    members = [m for m in members if m.weight] if engine == "auto" else own(members, engine, settings)
    if engine in ("auto", "expansion") and dict(settings.options).get("expansion.eager") == "diagrams":
        members.insert(0, member("bdd", RECOVERED, 100))
    left_out = set() if settings.preprocess else set(PREPROCESSING)
    if formula.is_prenex and not settings.miniscope:
        left_out.add("prenex")
    chosen: dict[str, Member] = {}
    for candidate in members:
        view = ("miniscoped",) * settings.miniscope + tuple(s for s in candidate.view if s not in left_out)
        candidate = candidate._replace(view=view)
        chosen.setdefault(candidate.name, candidate)
    return list(chosen.values())


def own(members: list[Member], engine: str, settings: Settings) -> list[Member]:
    """A user who sets an option gets exactly those options, and without preprocessing exactly one run."""
    if any(not name.startswith("preprocess.") for name, _ in settings.options):
        members = [m._replace(options=()) for m in members if m.engine == engine]
    members = [m for m in members if m.engine == engine]
    if members and settings.preprocess:
        return [m._replace(weight=m.weight or SPARE_WEIGHT) for m in members]
    if engine_class(engine).NEEDS_PRENEX:
        return [Member(engine, CIRCUIT)]
    return [Member(engine, CIRCUIT if settings.preprocess else ())]
