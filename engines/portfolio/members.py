"""Who runs on a formula, and with what weight at first. The run's evidence then moves the shares."""

from typing import NamedTuple

from circuit.formula import Formula
from circuit.sat.clauses import is_clausal
from engines.portfolio.views import BEST, View
from engines.registry import engine_class
from engines.settings import Settings

PREPROCESS = "preprocess"  # in place of an engine: makes its view, and offers it as the best
PLAIN = ("prenex",)
RECOVERED = (*PLAIN, "recovered")
CIRCUIT = (*RECOVERED, "simplified")
DEFINED = (*PLAIN, "defined", "recovered", "simplified")
SYMMETRY = (*PLAIN, "symmetry", "recovered", "simplified")
EXPANDED = (*CIRCUIT, "expanded")
TREE = (*RECOVERED, "tree")
SCOPES = ("scopes",)
CLAUSES = (*PLAIN, "clauses")
CIRCUIT_AGAIN = (*CIRCUIT, "clauses", "recovered")
BESIDE_TREE = 0.3  # the weights on a prenex form count this much if the formula's own tree has branches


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
    """The rules. They look at the quantifiers, and at whether the matrix is a CNF."""
    if formula.is_prenex:
        return on_prefix(formula, len(formula.prefix))
    from circuit.quantifiers.branches import outline

    blocks, has_branches = outline(formula)
    members = [m for m in on_prefix(formula, blocks) if m.view != TREE]
    on_tree = [member("selection", (), 10), member("expansion", (), 3), member("qcdcl", (), 1)]
    in_place = [member("split", (), 1), member("bdd", (), 2)]
    in_place += [member("selection", SCOPES, 4), member("expansion", (*SCOPES, "scopes 16"), 1)]
    if has_branches:
        return on_tree + in_place + scaled(members, BESIDE_TREE)
    return members + scaled(on_tree[:1] + in_place, 0.15)


def on_prefix(formula: Formula, blocks: int) -> list[Member]:
    clausal = formula.is_prenex and is_clausal(formula.dag, formula.root)
    members = shallow(blocks, clausal) if blocks <= 3 else deep(formula, clausal)
    if blocks > 1:
        members += [member("selection", TREE, 4), member("expansion", TREE, 1)]
    if clausal and blocks > 1:  # simplification alone decides many a CNF, and is seldom lost on the others
        members[:0] = [member(PREPROCESS, CIRCUIT, 15)]
        members += [member(PREPROCESS, CLAUSES, 6), member(PREPROCESS, CIRCUIT_AGAIN, 4)]
    else:
        members += [member(PREPROCESS, CIRCUIT, 5), member(PREPROCESS, CIRCUIT_AGAIN, 0.5)]
    if blocks > 1:
        members.append(member(PREPROCESS, DEFINED, 5 if blocks == 3 else 1))
    return [*members, member(PREPROCESS, BEST, 0.3)]


def shallow(blocks: int, clausal: bool) -> list[Member]:
    """With few blocks, expansion leads by far."""
    members = [
        member("expansion", BEST, 10 if blocks > 1 else 30),
        member("qcdcl", BEST, 2.5),
        member("selection", RECOVERED, 3 if blocks == 3 else 1.5, sat="glucose"),
        member("expansion", CIRCUIT_AGAIN, 1.5 if clausal else 0.3, sat="cadical"),
        member("bdd", RECOVERED, 1),
        member("determinize", BEST, 0.5),
        member(PREPROCESS, SYMMETRY, 4),
    ]
    return members + [member("qcdcl", CLAUSES, 0.5)] * clausal


def deep(formula: Formula, clausal: bool) -> list[Member]:
    """With many blocks, search leads. Expansion still wins where universal blocks only select a copy."""
    from engines.bdd.promise import promise

    members = [
        member("qcdcl", BEST, 10),
        member("selection", BEST, 5),
        member("expansion", BEST, 7),
        member("qcdcl", RECOVERED, 3, dependencies="learned"),
        member("bdd", RECOVERED, 1 + 50 * promise(formula) ** 2),
        member("qcdcl", SYMMETRY, 1),
        member("expansion", EXPANDED, 8),
    ]
    if len(formula.prefix) > 500:  # so many that only simplification can help
        members.append(member("split", (), 10))
    members.sort(key=lambda m: -m.weight)
    return [*members, member("qcdcl", CLAUSES, 4 if clausal else 3)]


def scaled(members: list[Member], factor: float) -> list[Member]:
    return [m._replace(weight=m.weight * factor) for m in members]


def choose(formula: Formula, engine: str, settings: Settings) -> list[Member]:
    """The members for `auto`, or those of one engine."""
    members = candidates(formula) if engine == "auto" else own(formula, engine, settings)
    if engine in ("auto", "expansion") and dict(settings.options).get("expansion.eager") == "diagrams":
        members.insert(0, member("bdd", RECOVERED, 100))
    chosen: dict[str, Member] = {}
    for candidate in members:
        view = candidate.view
        if (
            settings.prenex != "auto"
            and view[:1] in ((), SCOPES)
            and candidate.engine in ("selection", "expansion")
        ):
            view = PLAIN
        if not settings.preprocess:
            view = PLAIN if view else view
        if formula.is_prenex and not settings.miniscope:
            view = tuple(step for step in view if step != "prenex")
        if settings.miniscope and view != BEST:
            view = ("miniscoped", *view)
        if settings.preprocess or candidate.engine != PREPROCESS:
            chosen.setdefault(candidate._replace(view=view).name, candidate._replace(view=view))
    return list(chosen.values())


def own(formula: Formula, engine: str, settings: Settings) -> list[Member]:
    """A user who sets an option gets exactly those options, and without preprocessing exactly one run."""
    if not settings.preprocess:
        return [Member(engine, PLAIN if engine_class(engine).NEEDS_PRENEX else ())]
    everyone = candidates(formula)
    members = [m for m in everyone if m.engine == engine] or [Member(engine, BEST)]
    if engine == "determinize":
        members += [Member(engine, PLAIN, members[0].weight), Member(engine, CIRCUIT_AGAIN[:-1], 0.3)]
    if any(name.startswith(engine) for name, _ in settings.options):
        members = [m._replace(options=()) for m in members]
    members = scaled(members, 10 / max(m.weight for m in members))
    return members + [m for m in everyone if m.engine == PREPROCESS]
