"""Formula in, outcome out, in this process or its children: from the user's choices to running engines."""

from contextlib import closing

from circuit.errors import Unsupported, suggestion
from circuit.formula import TRUE, Formula
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.traversals import expand_tiny_quantifiers
from circuit.transform.redundancy import inner_equal
from circuit.verdict import Want
from engines.dispatch import Dispatcher
from engines.outcome import ONE_CORE, Outcome, Resources
from engines.portfolio.decompose import WHOLE, by_parts
from engines.portfolio.members import choose
from engines.portfolio.race import Race
from engines.registry import ENGINES, engine_class, option_table
from engines.settings import Settings


def validate(engine: str, settings: Settings) -> Settings:
    """The settings with each option under its full name. A named engine's may be given without it."""
    if engine != "auto" and engine not in ENGINES:
        near = suggestion(engine, ["auto", *ENGINES])
        raise Unsupported(f"unknown engine {engine!r}: choose auto, {', '.join(ENGINES)}{near}")
    options = []
    for name, value in settings.options:
        option = next((o for o in option_table() if o.name in (name, f"{engine}.{name}")), None)
        if option is None:
            names = sorted((o.name for o in option_table()), key=lambda full: not full.startswith(engine))
            near = suggestion(name, names)
            raise Unsupported(f"unknown option {name!r}{near}\n`qcir solve --list-options` lists them")
        options.append((option.name, option.checked(value)))
    return settings._replace(options=tuple(options))


def decide(
    formula: Formula,
    engine: str,
    settings: Settings,
    resources: Resources = ONE_CORE,
    tree: Formula | None = None,
) -> Outcome:
    """For a strategy, the formula must be prenex. `tree` is what it was `flattened` from, if anything."""
    settings = validate(engine, settings)
    assert formula.is_prenex or settings.want != Want.STRATEGY
    if engine != "auto" and engine_class(engine).NEEDS_PRENEX and not settings.miniscope:
        formula = prenex(formula, settings.prenex).formula
    refuse_early(formula, engine, settings)
    if settings.preprocess and not formula.is_prenex:
        formula = formula._replace(root=expand_tiny_quantifiers(formula.dag, formula.root))
    elif settings.preprocess and engine == "auto" and tree is None:  # the members are chosen by what matters
        formula = formula.with_root(inner_equal(formula.dag, formula.root))

    def new_race(part: Formula, want: Want) -> Race:
        own = settings._replace(want=want)
        race = Race(part, choose(part, engine, own), own, by_steps=engine != "auto")
        if tree and part is formula and engine == settings.prenex == "auto":
            from engines.portfolio.source_tree import add_tree

            add_tree(race, tree)
        return race

    with closing(Dispatcher(new_race, resources)) as dispatcher:
        if engine == "auto":
            verdict = by_parts(formula, settings.want, dispatcher.first)
        else:
            _, verdict = dispatcher.first({WHOLE: formula}, settings.want)
        return dispatcher.last._replace(verdict=verdict, shares=dispatcher.shares())


def refuse_early(formula: Formula, engine: str, settings: Settings) -> None:
    """Whether an engine takes a formula or its options must not depend on what preprocessing leaves."""
    if engine == "auto":
        for name in {option.partition(".")[0] for option, _ in settings.options} & ENGINES.keys():
            engine_class(name)(Formula(formula.dag, [], TRUE), settings)
    elif settings.preprocess:
        kind = engine_class(engine)
        if formula.is_prenex or not kind.NEEDS_PRENEX:
            kind(formula, settings)
