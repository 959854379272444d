"""The steps that make one problem of another, by name. Each is imported only when it is run.

A step is a function `(problem, context) -> Steps[Reduction]`. It gives the very same problem if it finds
nothing, and may give one of another kind.
"""

from collections import Counter
from collections.abc import Callable
from enum import Flag, auto
from importlib import import_module
from typing import Any, NamedTuple

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.verdict import Reduction, Want
from engines import tunables
from engines.settings import SWITCH, Option, Settings


class Keeps(Flag):
    """Each `Want` has its namesake here."""

    VALUE = auto()
    MOVE = auto()
    STRATEGY = auto()
    EQUIVALENCE = auto()  # each move of the outermost block wins afterwards exactly if it did before
    CLAIM = auto()  # a strategy that may rest on claims (circuit/claims.py), its own or later ones
    ONE_STRATEGY = auto()  # that of one player; if the other wins, the verdict comes back unknown


class Context(NamedTuple):
    settings: Settings
    statistics: Counter[str]
    effort: float = 1  # multiplies the step's budgets
    source: Formula | None = None  # the tree that the race's prenex formula was flattened from


class Step(NamedTuple):
    name: str
    function: str  # as "module:name"
    keeps: Keeps
    switch: Option | None = None  # a step that has one is preprocessing, which can be left out
    essential: bool = False  # whether a member that asks for it has no point if it finds nothing
    idle_on: str = ""  # a trait of the problems that it leaves as they are
    rank: int = 0  # a view through a step of higher rank is the better one, whatever its size
    loses_gates: bool = False

    def __call__(self, problem: Any, context: Context) -> Steps[Reduction[Any]]:
        if not self.is_allowed(context.settings):
            return Reduction(problem)
        module, _, name = self.function.partition(":")
        function: Callable[[Any, Context], Steps[Reduction[Any]]] = getattr(import_module(module), name)
        return (yield from function(problem, context))

    def is_allowed(self, settings: Settings) -> bool:
        enough = Keeps[settings.want.name]
        if settings.want == Want.STRATEGY:
            enough |= Keeps.CLAIM if settings.claims else Keeps.ONE_STRATEGY
        if not enough & self.keeps:
            return False
        return self.switch is None or (settings.preprocess and settings.value(self.switch) != "off")


def switch(name: str, meaning: str, choices: tuple[str, ...] = SWITCH) -> Option:
    return Option(f"preprocess.{name}", "on", choices, meaning)


RECOVER = switch("recover", "recover gates from clauses")
CIRCUIT = switch("circuit", "simplify the circuit")
CLAUSES = switch("clauses", "simplify the clauses")
DEFINITIONS = switch("definitions", "find defined variables with a SAT solver")
EXPAND = switch("expand", "expand a player who has only a few variables")
SCOPES = switch("scopes", "eliminate inner quantifiers whose BDDs are small")
SYMMETRY = switch("symmetry", "break symmetries; outer: in the first block", ("on", "outer", "off"))
UNATE = switch("unate", "fix the outputs of a relation that have a value which is never worse")
LATCHES = switch("latches", "leave out the latches that are constant, repeated or without influence")
WORDS = switch("words", "rewrite words, and remove those that are defined or unconstrained")
TREE = switch("tree", "give a prenex formula its quantifier tree back")

MOVE = Keeps.VALUE | Keeps.MOVE
STRATEGY = MOVE | Keeps.STRATEGY
HERE = __name__ + ":"
PER_INPUT = STRATEGY | Keeps.EQUIVALENCE
ON_RELATIONS = "engines.skolem.steps:"
STEPS = {
    step.name: step
    for step in [
        Step("prenex", HERE + "prenex", STRATEGY | Keeps.EQUIVALENCE, idle_on="prenex"),
        Step("source", HERE + "source", STRATEGY | Keeps.EQUIVALENCE, essential=True),
        Step("miniscoped", HERE + "miniscope", MOVE),
        Step("tree", HERE + "restore_tree", STRATEGY | Keeps.EQUIVALENCE, TREE, essential=True),
        Step("scopes", HERE + "eliminate_scopes", MOVE | Keeps.EQUIVALENCE, SCOPES, essential=True),
        Step("source-scopes", HERE + "eliminate_source_scopes", STRATEGY, SCOPES, essential=True),
        Step("recovered", HERE + "recover_gates", STRATEGY | Keeps.CLAIM, RECOVER),
        Step("simplified", HERE + "simplify_circuit", STRATEGY | Keeps.CLAIM, CIRCUIT),
        Step("clauses", HERE + "simplify_clauses", STRATEGY | Keeps.CLAIM, CLAUSES, loses_gates=True),
        Step("defined", HERE + "extract_definitions", STRATEGY | Keeps.CLAIM, DEFINITIONS),
        Step(
            "expanded",
            HERE + "expand_player",
            MOVE | Keeps.CLAIM | Keeps.ONE_STRATEGY,
            EXPAND,
            essential=True,
        ),
        Step("grounded", HERE + "ground", MOVE | Keeps.ONE_STRATEGY, EXPAND, essential=True),
        Step("inner-grounded", HERE + "ground_inside", MOVE | Keeps.ONE_STRATEGY, EXPAND, essential=True),
        Step("symmetry", HERE + "break_symmetries", MOVE | Keeps.CLAIM, SYMMETRY, essential=True, rank=1),
        Step("outer-symmetry", HERE + "break_symmetries", Keeps.ONE_STRATEGY, SYMMETRY, essential=True),
        Step("latches", "engines.fixpoint.steps:simplify", STRATEGY, LATCHES),
        Step("rewritten", "engines.words.steps:simplify", MOVE, WORDS),
        Step("blasted", "engines.words.steps:blast", MOVE),
        Step("output-gates", ON_RELATIONS + "recover_gates", PER_INPUT, RECOVER),
        Step("output-definitions", ON_RELATIONS + "extract_definitions", PER_INPUT, DEFINITIONS),
        Step("easy-outputs", ON_RELATIONS + "simplify", PER_INPUT, CIRCUIT),
        Step("unate-outputs", ON_RELATIONS + "fix_unate_outputs", PER_INPUT, UNATE, essential=True),
    ]
}
OPTIONS = tuple(dict.fromkeys(step.switch for step in STEPS.values() if step.switch))


def prenex(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.quantifiers.prenex import prenex

    yield 1
    return prenex(formula, context.settings.prenex)


def source(formula: Formula, context: Context) -> Steps[Reduction]:
    """A strategy is for the prenex form, but is often found much sooner on the tree that this was made from.

    If each quantifier there has one polarity and each variable one binder, the two have the same variables,
    and a function of a scope's free variables is one of earlier variables in the prefix.
    """
    yield 1
    return Reduction(context.source or formula)


def miniscope(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.quantifiers.miniscope import miniscope

    yield 1
    return miniscope(formula, context.settings.want)


def restore_tree(formula: Formula, _: Context) -> Steps[Reduction]:
    from circuit.quantifiers.branches import restore_tree

    return restore_tree(formula)


def eliminate_scopes(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.scopes import eliminate_scopes

    return eliminate_scopes(formula, context.statistics, context.effort)


def eliminate_source_scopes(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.scopes import eliminate_scopes_of_source

    return eliminate_scopes_of_source(formula, context.source or formula, context.statistics, context.effort)


def recover_gates(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.gates.recover import recover_gates_in_steps

    return recover_gates_in_steps(formula, context.settings.want, context.statistics, effort=context.effort)


def simplify_circuit(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.gates.simplify import preprocess_circuit_in_steps

    want = context.settings.want
    return preprocess_circuit_in_steps(formula, want, context.statistics, effort=context.effort)


def simplify_clauses(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.clauses.simplify import preprocess_clauses_in_steps

    want = context.settings.want
    return preprocess_clauses_in_steps(formula, want, context.statistics, effort=context.effort)


def extract_definitions(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.semantic.simplify import preprocess_definitions

    return preprocess_definitions(formula, context.settings.want, context.statistics, effort=context.effort)


def expand_player(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.gates.expand import expand_player

    settings = context.settings
    return expand_player(formula, settings.want, context.statistics, context.effort, settings.claims)


def ground(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.clauses.ground import ground

    return ground(formula, context.settings.want, context.statistics, context.effort)


def ground_inside(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.clauses.ground import ground

    return ground(formula, context.settings.want, context.statistics, context.effort, kept=1)


def break_symmetries(formula: Formula, context: Context) -> Steps[Reduction]:
    from circuit.transform.symmetry.simplify import preprocess_symmetries

    settings = context.settings
    return preprocess_symmetries(
        formula,
        settings.want,
        context.statistics,
        effort=context.effort,
        inner=settings.value(SYMMETRY) == "on" and (settings.claims or settings.want < Want.STRATEGY),
        claims=settings.claims,
        recover=settings.value(RECOVER) == "on",
        fewest_objects=int(settings.number(tunables.FEWEST_OBJECTS)),
    )
