"""Reads plan.txt, which explains its own format, and chooses the members for a problem."""

import os
from collections.abc import Iterator, Set
from functools import cache
from typing import NamedTuple

from circuit.errors import Unsupported
from engines.preprocessing import STEPS, Step
from engines.registry import ENGINES, engine_class
from engines.settings import AUTO, Option, Settings

PREPROCESS, START = "preprocess", "start"  # in place of an engine
PATH = os.path.join(os.path.dirname(__file__), "plan.txt")
LEADER = 10  # the weight of a named engine's heaviest member, beside the preprocessors


class Stage(NamedTuple):
    step: Step
    effort: int = 1

    def __str__(self) -> str:
        return self.step.name + f"*{self.effort}" * (self.effort > 1)


View = tuple[Stage, ...]
Cases = list[tuple[set[str], float]]  # traits, and the weight where a problem has them all


class Member(NamedTuple):
    engine: str
    view: View = ()
    weight: float = 1
    options: tuple[tuple[str, str], ...] = ()
    on_best: bool = False  # whether its view begins at the best one so far
    floor: float = 0  # the least that its promise counts
    boost: float = 1  # multiplies its weight once its view is made
    rounds: int = 1  # of a preprocessor
    seed: int = 0
    life: int = 0  # steps after which it first starts again with another seed; 0: never
    row: str = ""

    @property
    def name(self) -> str:
        """No two members on a problem have the same."""
        options = "".join(f" {name.partition('.')[2]}={value}" for name, value in self.options)
        options += f" seed={self.seed}" * bool(self.seed)
        options += " with restarts" * bool(self.life)
        stages = ["best"] * self.on_best + list(map(str, self.view))
        return self.engine + options + f" ({', '.join(stages)})" * bool(stages)

    @property
    def solves(self) -> bool:
        return self.engine not in (PREPROCESS, START)


class Row(NamedTuple):
    member: Member
    section: Cases
    cases: Cases

    @property
    def option(self) -> Option:
        return Option(
            f"plan.{self.member.row}", "1", (), f"times the weight of {self.member.name}", (0, 1000)
        )


def view_of(text: str) -> View:
    stages = (word.partition("*") for word in text.split())
    return tuple(Stage(STEPS[name], int(effort or 1)) for name, _, effort in stages)


def member_of(engine: str, view: str = "", weight: float = 1, row: str = "") -> Member:
    """From the cells of a row."""
    engine, *words = engine.split()
    given = dict(word.split("=") for word in words)
    floor, boost = float(given.pop("floor", 0)), float(given.pop("boost", 1))
    rounds, seed, life = int(given.pop("rounds", 1)), int(given.pop("seed", 0)), int(given.pop("life", 0))
    options = tuple((name if "." in name else f"{engine}.{name}", value) for name, value in given.items())
    on_best = view.split()[:1] == ["best"]
    stages = view_of(view.removeprefix("best"))
    return Member(engine, stages, weight, options, on_best, floor, boost, rounds, seed, life, row)


def cases_of(text: str) -> Cases:
    return [(set(words[:-1]), float(words[-1])) for words in map(str.split, text.split(","))]


def parse(text: str) -> Iterator[Row]:
    section: Cases = []
    for line in text.splitlines():
        if line.startswith("=="):
            section = cases_of(line[2:])
        elif line.strip() and not line.startswith("#"):
            name, engine, view, weights = map(str.strip, line.split("|"))
            yield Row(member_of(engine, view, row=name), section, cases_of(weights))


@cache
def rows() -> list[Row]:
    with open(PATH, encoding="utf-8") as file:
        return list(parse(file.read()))


def case_for(cases: Cases, traits: Set[str]) -> tuple[set[str], float]:
    return next((case for case in cases if case[0] <= traits), (set(), 0))


def choose(traits: Set[str], engine: str, settings: Settings, table: list[Row] | None = None) -> list[Member]:
    """The members for `auto`, or those of one engine, the heaviest first."""
    traits = {*traits, f"engine={engine}", *(f"{name}={value}" for name, value in settings.options)}
    members = []
    for row in table or rows():
        needed, weight = case_for(row.cases, traits)
        weight *= case_for(row.section, traits)[1]
        belongs = engine in (AUTO, row.member.engine) or f"engine={engine}" in needed or not row.member.solves
        if weight and belongs and (factor := settings.number(row.option)):
            members.append(row.member._replace(weight=weight * factor))
    if engine != AUTO:
        members = for_one_engine(members, traits, engine, settings)
    chosen: dict[str, Member] = {}
    for member in sorted(members, key=lambda each: -each.weight):
        if adapted := under_settings(member, traits, settings):
            chosen.setdefault(adapted.name, adapted)
    if not any(member.solves for member in chosen.values()):
        raise Unsupported("these options leave no engine for this problem")
    return list(chosen.values())


def for_one_engine(members: list[Member], traits: Set[str], engine: str, settings: Settings) -> list[Member]:
    """A user who sets an option gets exactly those options, and without preprocessing the formula as read."""
    solvers = [member for member in members if member.solves]
    if engine in ENGINES and "formula" in traits:
        if not settings.preprocess:
            weights = {engine: 1.0} | {member.engine: member.weight for member in solvers}
            return [Member(name, as_read(name), weight) for name, weight in weights.items()]
        if not any(member.engine == engine and is_sure(member) for member in solvers):
            solvers.append(Member(engine, on_best=True))
    if not solvers:
        raise Unsupported(f"the engine {engine} does not take this kind of problem")
    if any(name.startswith(f"{engine}.") for name, _ in settings.options):
        solvers = [member._replace(options=()) for member in solvers]
    scale = LEADER / max(member.weight for member in solvers)
    solvers = [member._replace(weight=scale * member.weight) for member in solvers]
    return solvers + [member for member in members if not member.solves]


def as_read(engine: str) -> View:
    return view_of("prenex") if engine_class(engine).NEEDS_PRENEX else ()


def is_sure(member: Member) -> bool:
    """Whether it runs whatever preprocessing finds."""
    return not any(stage.step.essential for stage in member.view)


def under_settings(member: Member, traits: Set[str], settings: Settings) -> Member | None:
    """Without the steps that would do nothing. None if that leaves the member no point."""
    view = member.view
    if any(stage.step.essential and not stage.step.is_allowed(settings) for stage in view):
        return None
    if member.engine == PREPROCESS and not settings.preprocess:
        return None
    if "formula" in traits and member.on_best and not settings.preprocess:
        member, view = member._replace(on_best=False), view_of("prenex") + view
    if "formula" in traits and not member.on_best:
        if settings.prenex != "auto" and member.engine in ("selection", "expansion"):
            view = view if view[:1] == view_of("prenex") else view_of("prenex")
        if settings.miniscope:
            view, traits = view_of("miniscoped") + view, traits - {"prenex"}
    kept = (stage for stage in view if stage.step.is_allowed(settings) and stage.step.idle_on not in traits)
    return member._replace(view=tuple(kept))
