"""QAIGER (Tentrup and Rabe): a prenex formula as a combinational AIGER circuit with one output.

Each input's symbol is its quantifier level, a space and its name. Even levels are existential.
A plain AIG has no levels: its holes are existential, and its other inputs universal.
"""

import re
from collections import defaultdict

from circuit.formula import Block, Formula, merged
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.rename import distinct_names
from qcir.formats.aiger import Aiger, read_aiger, write_aiger
from qcir.formats.errors import ParseError
from qcir.formats.holes import chosen_holes, is_timeless, requirement
from qcir.formats.source import Exists, Source

LONGEST_NAME = 4096
FOR_MODELS = "for a model, use `qcir prove` or `qcir bmc`, and for a game `qcir control`"
LEVELLED = re.compile(r"([0-9]{1,10})(?:[ \t](.*))?", re.DOTALL)


def read_qaiger(data: bytes, name: str, exists: Exists = None) -> Source:
    """`exists` overrides any levels. An input with no name is named by its position: i0, i1 and so on."""
    model = read_aiger(data, name)
    ports = [(f"i{i}", *signal) for i, signal in enumerate(model.inputs)]
    ports += [(f"l{i}", latch.name, latch.literal) for i, latch in enumerate(model.latches) if latch.is_free]
    is_plain = exists is not None or len(ports) > len(model.inputs)

    def refusal(cause: str, position: int | None = None) -> ParseError:
        symbol = None if position is None else re.search(rb"\n%s[ \t]" % ports[position][0].encode(), data)
        return ParseError(name, data.count(b"\n", 0, symbol.end()) + 1 if symbol else 1, 1, cause)

    if cause := objection(model, exists, is_plain):
        raise refusal(cause)
    matches = [LEVELLED.fullmatch(symbol or "") for _, symbol, _ in ports]
    has_levels = not is_plain or all(match and match[2] for match in matches)
    positions: dict[str, int] = {}
    for position, ((place, symbol, variable), match) in enumerate(zip(ports, matches, strict=True)):
        if has_levels and not match:
            raise refusal(
                f"input {position} has no quantifier level, as in 'i{position} LEVEL NAME'. For a plain AIG, "
                "--exists N or --exists NAME,NAME says which inputs are existential",
                position,
            )
        own = model.dag.names[variable] = (match[2] if match and has_levels else symbol) or place
        if len(own) > LONGEST_NAME:
            raise refusal(f"a name has at most {LONGEST_NAME} characters", position)
        if positions.setdefault(own, position) != position:
            raise refusal(f"inputs {positions[own]} and {position} have the same name", position)

    levels: defaultdict[int, list[int]] = defaultdict(list)
    holes = chosen_holes(list(positions), len(model.inputs), exists, name)
    for position, ((_, _, variable), match) in enumerate(zip(ports, matches, strict=True)):
        levels[int(match[1]) if match and not is_plain else position not in holes].append(variable)
    prefix = merged(Block(level % 2 == 0, levels[level]) for level in sorted(levels))
    root = requirement(model, set(levels[0]))
    gates = sum(model.dag.census([root])[2:-1])
    return Source(Formula(model.dag, prefix, root), "qaiger", len(ports), gates, has_holes=is_plain)


def objection(model: Aiger, exists: Exists, is_plain: bool) -> str | None:
    if exists is None and model.comment.startswith("qcir-certificate"):
        return "this is a certificate, not a formula: run `qcir check FORMULA CERTIFICATE`"
    if exists is None and model.controls and not (is_plain and is_timeless(model)):
        return f"this has controllable inputs, and is no formula: {FOR_MODELS}"
    if model.latches and any((signal.name or "").startswith("init:") for signal in model.inputs):
        return f"to find a $anyconst, write the design without Yosys's -zinit; {FOR_MODELS}"
    if not is_timeless(model):
        return f"a formula has no latches, but for holes that keep their values; {FOR_MODELS}"
    if is_plain:
        return None if model.outputs or model.bad else "the circuit has no output and no bad state"
    if not model.is_combinational:
        return f"a QAIGER formula has no latches or properties: name holes with --exists; {FOR_MODELS}"
    if len(model.outputs) != 1:
        return (
            f"a QAIGER formula has one output, not {len(model.outputs)}: "
            "name holes with --exists; a certificate is for `qcir check`"
        )
    return None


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
