"""Checks the move in a solver's output: the rest of the formula is solved, and that answer is verified."""

from collections.abc import Mapping
from typing import NamedTuple

from circuit import formula as core
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.rename import distinct_names
from circuit.sat.encode import encode
from engines.outcome import Progress
from qcir.api.solving import solve
from qcir.checking.errors import Invalid
from qcir.formats.answers import Output, items_of, values_of
from qcir.formats.errors import printable
from qcir.formats.naming import spelt
from qcir.formats.source import Source
from qcir.terms.formula import imported

PLAYERS = {True: "existential", False: "universal"}


class Judged(NamedTuple):
    owner: bool  # of the outermost block
    wins: bool
    move: dict[str, bool]  # if it wins, with values for the variables that it left out
    left_out: int
    reply: dict[str, bool]

    def renamed(self, names: Mapping[str, str]) -> "Judged":
        """Variables with no name stand for gates, and are dropped."""
        move, reply = ({names[n]: v for n, v in own.items() if n in names} for own in (self.move, self.reply))
        return self._replace(move=move, reply=reply) if names else self

    def value(self) -> bool:
        """That of the formula. Raises `Invalid` if the move loses, which shows nothing."""
        if not self.wins:
            how = f" to the reply {' '.join(spelt(self.reply))}" * bool(self.reply)
            raise Invalid(f"the {PLAYERS[self.owner]} move loses{how}")
        return self.owner


def judged(
    formula: core.Formula, output: Output, source: Source | None, jobs: int | None, progress: Progress | None
) -> Judged:
    """The output is for the formula, or for the QDIMACS made of it. `source` is the formula's file, if any.

    A variable of the block that the move leaves out is its owner's to choose, since solvers omit some.
    """
    formula = prenex(formula, "eu-au").formula
    dag, prefix, root = formula
    names = distinct_names(formula)
    owner, block = prefix[0] if prefix else (True, [])
    if output.value not in (None, owner):
        raise Invalid(
            f"by this answer the {PLAYERS[owner]} player, who moves first, has no winning move to check"
        )
    if not output.lines and block:
        raise Invalid("the output has no V line: ask the solver for its move, as with --qdo")
    given = given_values(formula, names, output, source)
    outermost = {names[v]: v for v in block}
    for name in given.keys() - outermost.keys():
        raise Invalid(f"{printable(name)} is not a variable of the outermost block")
    [rest] = dag.substitute([root], {outermost[name]: int(value) for name, value in given.items()})
    left_out = [v for name, v in outermost.items() if name not in given]
    dag.names.update(names)
    remaining = core.Formula(dag, core.merged([core.Block(owner, left_out), *prefix[1:]]), rest)
    result = solve(imported(remaining), verify=True, jobs=jobs, progress=progress)
    found = dict(result.witness or {})
    if bool(result) != owner:
        return Judged(
            owner, False, {name: given[name] for name in outermost if name in given}, len(left_out), found
        )
    return Judged(
        owner, True, {name: (found | given).get(name, False) for name in outermost}, len(left_out), {}
    )


def given_values(
    formula: core.Formula, names: dict[int, str], output: Output, source: Source | None
) -> dict[str, bool]:
    known = dict.fromkeys(names.values())
    items = list(items_of(output.lines, known))
    bare = [item.removeprefix("-") for item in items]
    has_our_counts = source is None or output.variables in (None, source.variables)
    is_converted = all(map(str.isdigit, bare)) and not (
        has_our_counts and all(name in known for name in bare)
    )
    try:
        if not is_converted or (source and source.written):
            return values_of(items, known)
        cnf = encode(formula)
        numbers = [str(number) for number in range(1, len(cnf.origin) + (not cnf.clauses))]
        values = values_of(items, set(numbers))
    except ValueError as error:
        raise Invalid(str(error)) from None
    inputs = {number: names.get(cnf.origin[int(number)]) for number in numbers[: cnf.inputs]}
    return {name: value for number, value in values.items() if (name := inputs.get(number))}
