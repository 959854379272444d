"""The preprocessing steps by name, under the user's options. Each is imported only when it is run."""

from collections import Counter

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.verdict import Reduction
from engines.settings import SWITCH, Option, Settings

OPTIONS = (
    Option("preprocess.recover", "on", SWITCH, "recover gates from clauses"),
    Option("preprocess.circuit", "on", SWITCH, "simplify the circuit"),
    Option("preprocess.clauses", "on", SWITCH, "simplify the clauses"),
    Option("preprocess.definitions", "on", SWITCH, "find defined variables with a SAT solver"),
    Option("preprocess.expand", "on", SWITCH, "expand a player who has only a few variables"),
    Option("preprocess.scopes", "on", SWITCH, "eliminate inner quantifiers whose BDDs are small"),
    Option(
        "preprocess.symmetry", "on", ("on", "outer", "off"), "break symmetries; outer: in the first block"
    ),
)
SWITCHES = {
    "recovered": "recover",
    "simplified": "circuit",
    "clauses": "clauses",
    "symmetry": "symmetry",
    "defined": "definitions",
    "scopes": "scopes",
    "expanded": "expand",
}
STEPS = tuple(SWITCHES)


def preprocessed(
    formula: Formula, step: str, settings: Settings, statistics: Counter[str], effort: float = 1
) -> Steps[Reduction]:
    """The very same formula if the step is off or finds nothing. `effort` multiplies its budgets."""
    options, want = settings.chosen(OPTIONS), settings.want
    if options[SWITCHES[step]] == "off":
        return Reduction(formula)
    if step == "scopes":
        from circuit.transform.scopes import eliminate_scopes

        return (yield from eliminate_scopes(formula, statistics, effort))
    if step == "expanded":
        from circuit.transform.gates.expand import expand_player

        return (yield from expand_player(formula, want, statistics, effort))
    if step == "symmetry":
        from circuit.transform.symmetry.simplify import preprocess_symmetries

        inner, recover = options["symmetry"] == "on", options["recover"] == "on"
        return (
            yield from preprocess_symmetries(
                formula, want, statistics, effort=effort, inner=inner, recover=recover
            )
        )

    if step == "defined":
        from circuit.transform.semantic.simplify import preprocess_definitions

        return (yield from preprocess_definitions(formula, want, statistics, effort=effort))

    from circuit import transform as preprocess

    technique = {
        "recovered": preprocess.recover_gates_in_steps,
        "simplified": preprocess.preprocess_circuit_in_steps,
        "clauses": preprocess.preprocess_clauses_in_steps,
    }[step]
    return (yield from technique(formula, want, statistics, effort=effort))
