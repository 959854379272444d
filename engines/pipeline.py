"""Problem in, outcome out, in this process or its children: from the user's choices to running engines."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import partial
from typing import Any

from circuit.errors import Unsupported, suggestion
from circuit.formula import TRUE, Formula
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.traversals import expand_tiny_quantifiers
from circuit.steps import Steps, completed
from circuit.transform.redundancy import inner_equal
from circuit.verdict import Verdict, Want
from engines import minimizing, preprocessing, tunables
from engines.contract import Work
from engines.outcome import Outcome
from engines.portfolio.decompose import WHOLE, by_parts
from engines.portfolio.plan import START, Member, choose, rows
from engines.portfolio.race import Part
from engines.portfolio.traits import Problem, traits
from engines.registry import ENGINES, WORKS, engine_class, work_class
from engines.settings import AUTO, Option, Settings
from engines.workers.inline import InlinePool
from engines.workers.resources import ONE_CORE, Resources
from engines.workers.scheduler import Scheduler


def option_table(engines: Iterable[str] = WORKS) -> list[Option]:
    """All that `--set` takes, with the options of these engines."""
    own = dict.fromkeys(option for name in engines for option in work_class(name).OPTIONS)
    weights = (row.option for row in rows() if row.member.engine != START)
    return [*own, *preprocessing.OPTIONS, minimizing.EFFORT, *tunables.TUNABLES, *weights]


def validate(engine: str, settings: Settings) -> Settings:
    """The settings with each option under its full name. A named engine's may be given without it."""
    if engine != AUTO and engine not in WORKS:
        near = suggestion(engine, [AUTO, *WORKS])
        raise Unsupported(f"unknown engine {engine!r}: choose auto, {', '.join(ENGINES)}{near}")
    named = {engine, *(name.partition(".")[0] for name, _ in settings.options)} & WORKS.keys()
    options = []
    for name, value in settings.options:
        for engines in (named, WORKS):  # importing all of them takes long
            table = {option.name: option for option in option_table(engines)}
            if option := table.get(name) or table.get(f"{engine}.{name}"):
                break
        else:
            near = suggestion(name, sorted(table, key=lambda full: not full.startswith(engine)))
            raise Unsupported(f"unknown option {name!r}{near}\n`qcir solve --list-options` lists them")
        options.append((option.name, option.checked(value)))
    return settings._replace(options=tuple(options))


def decide(
    problem: Problem,
    engine: str,
    settings: Settings,
    resources: Resources = ONE_CORE,
    tree: Formula | None = None,
) -> Outcome:
    """For a strategy, a formula must be prenex. `tree` is what it was `flattened` from, if anything."""
    settings = validate(engine, settings)._replace(repeatable=engine != AUTO)
    if isinstance(problem, Formula):
        if engine in ENGINES and engine_class(engine).NEEDS_PRENEX and not settings.miniscope:
            problem = prenex(problem, settings.prenex).formula
        refuse_early(problem, engine, settings)
    return completed(deciding(problem, engine, settings, resources, tree))


def deciding(
    problem: Problem, engine: str, settings: Settings, resources: Resources, tree: Formula | None = None
) -> Steps[Outcome]:
    settings, last = settings._replace(oracle=partial(ask, settings)), Outcome()
    if isinstance(problem, Formula):
        problem = problem if tree else prepared(problem, engine, settings)

    def plan(want: Want, part: Problem) -> tuple[Part, list[Member]]:
        own = settings._replace(want=want)
        source = tree if part is problem and engine == settings.prenex == AUTO else None
        members = choose(traits(part, own, source), engine, own)
        start = next((member.view for member in members if member.engine == START), ())
        return Part(part, own, start, source), [member for member in members if member.engine != START]

    def first(parts: Mapping[int, Problem], want: Want) -> Steps[tuple[int, Verdict]]:
        nonlocal last
        key, last = yield from scheduler.first(parts, partial(plan, want))
        return key, last.verdict

    with closing(Scheduler(settings, resources)) as scheduler:
        if engine == AUTO and isinstance(problem, Formula):
            verdict = yield from by_parts(problem, settings.want, first)
        else:
            _, verdict = yield from first({WHOLE: problem}, settings.want)
        return last._replace(verdict=verdict, shares=scheduler.shares())


def prepared(formula: Formula, engine: str, settings: Settings) -> Formula:
    """Without what would sway the choice of members, and is gone after one pass."""
    assert formula.is_prenex or settings.want != Want.STRATEGY
    if settings.preprocess and not formula.is_prenex:
        return formula._replace(root=expand_tiny_quantifiers(formula.dag, formula.root))
    if settings.preprocess and engine == AUTO:
        return formula.with_root(inner_equal(formula.dag, formula.root))
    return formula


def refuse_early(formula: Formula, engine: str, settings: Settings) -> None:
    """Whether an engine takes a formula or its options must not depend on what preprocessing leaves."""
    if engine == AUTO:
        for name in {option.partition(".")[0] for option, _ in settings.options} & ENGINES.keys():
            engine_class(name)(Formula(formula.dag, [], TRUE), settings)
    elif engine in ENGINES and settings.preprocess:
        kind = engine_class(engine)
        if formula.is_prenex or not kind.NEEDS_PRENEX:
            kind(formula, settings)


class Portfolio(Work[Problem]):
    """All of `auto` as one piece of work, for a member that needs answers on other problems."""

    def search(self) -> Steps[Verdict]:
        outcome = yield from deciding(self.problem, AUTO, self.settings, Resources(pool=InlinePool()))
        self.statistics.update({name: count for name, count in outcome.statistics if name != "steps"})
        return outcome.verdict


def ask(settings: Settings, problem: Any, want: Want = Want.VALUE, engine: str = AUTO) -> Work[Any]:
    """The oracle of a run with those settings. A named engine gets none of the user's options."""
    if engine == AUTO:
        return Portfolio(problem, settings._replace(want=want, proof=None, claims=False))
    return work_class(engine)(problem, Settings(want))
