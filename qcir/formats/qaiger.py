"""QAIGER (Tentrup and Rabe): a prenex formula as a combinational AIGER circuit with one output.

Each input's symbol is its quantifier level, a space and its name. Even levels are existential.
A plain AIG has no levels: as for ABC's `qbf -P`, the user says how many of the first inputs are existential.
"""

import re
from collections import defaultdict

from circuit.errors import Unsupported
from circuit.formula import Block, Formula, merged
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.rename import distinct_names
from qcir.formats.aiger import read_aiger, write_aiger
from qcir.formats.errors import ParseError

LONGEST_NAME = 4096
LEVELLED = re.compile(r"([0-9]{1,10})(?:[ \t](.*))?", re.DOTALL)


def read_qaiger(data: bytes, name: str, exists: int | None = None) -> Formula:
    """`exists` overrides any levels. An input with no name is named by its position: i0, i1 and so on."""
    model = read_aiger(data, name)

    def refusal(cause: str, position: int | None = None) -> ParseError:
        symbol = re.search(rb"\ni%d[ \t]" % position, data) if position is not None else None
        return ParseError(name, data.count(b"\n", 0, symbol.end()) + 1 if symbol else 1, 1, cause)

    if exists is None and model.comment.startswith("qcir-certificate"):
        raise refusal("this is a certificate, not a formula: run `qcir check FORMULA CERTIFICATE`")
    if not model.is_combinational:
        raise refusal("a QAIGER formula has no latches or properties; to check a model, use `qcir bmc`")
    if len(model.outputs) != 1:
        raise refusal(
            f"a QAIGER formula has one output, not {len(model.outputs)}; a certificate is for `qcir check`"
        )
    if exists is not None and not 0 <= exists <= len(model.inputs):
        raise Unsupported(f"--exists {exists}: {name} has {len(model.inputs)} inputs")
    matches = [LEVELLED.fullmatch(symbol or "") for symbol, _ in model.inputs]
    has_levels = all(match and match[2] for match in matches)
    levels: defaultdict[int, list[int]] = defaultdict(list)
    positions: dict[str, int] = {}
    for position, (symbol, variable) in enumerate(model.inputs):
        match = matches[position]
        if exists is not None:
            level, own = int(position >= exists), match[2] if match and has_levels else symbol
        elif match:
            level, own = int(match[1]), match[2]
        else:
            raise refusal(
                f"input {position} has no quantifier level, as in 'i{position} LEVEL NAME'. For a plain AIG, "
                "--exists N makes the first N inputs existential and the rest universal",
                position,
            )
        own = own or f"i{position}"
        if len(own) > LONGEST_NAME:
            raise refusal(f"a name has at most {LONGEST_NAME} characters", position)
        if positions.setdefault(own, position) != position:
            raise refusal(f"inputs {positions[own]} and {position} have the same name", position)
        model.dag.names[variable] = own
        levels[level].append(variable)
    prefix = merged(Block(level % 2 == 0, levels[level]) for level in sorted(levels))
    return Formula(model.dag, prefix, model.outputs[0].literal)


def write_qaiger(formula: Formula, binary: bool = False) -> bytes:
    formula = prenex(formula).formula
    names = distinct_names(formula)
    first = 1 if formula.prefix and not formula.prefix[0].exists else 0
    inputs = [
        (f"{level} {names[v]}", v)
        for level, block in enumerate(formula.prefix, first)
        for v in block.variables
    ]
    return write_aiger(formula.dag, inputs, [(None, formula.root)], binary)
