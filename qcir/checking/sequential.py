"""Tells a trace, a witness circuit and a game's strategy apart by their content, and checks each."""

import re
from typing import NamedTuple

from qcir.checking.claims import Claim, safety_form, whole_claim
from qcir.checking.errors import Invalid
from qcir.checking.safety_game import check_closed_loop
from qcir.checking.witness_circuit import check_witness_circuit, shared_variables
from qcir.formats.aiger import Aiger, Numbering, read_numbered
from qcir.formats.closed_loop import is_binary, read_closed_loop
from qcir.formats.decoding import narrowed, unix_lines
from qcir.formats.errors import ParseError
from qcir.formats.runs import Run, Witness, read_witnesses

NAME = "evidence"
HEADER = re.compile(rb"(?:\s*+(?:UN)?REALIZABLE\b)?\s*+(a[ai]g[ \t]+\d+[ \t]+(\d{1,10})\b)")
CLAIM = re.compile(r"^WITNESS((?:[ \t]+[obj][0-9]{1,9}\b)+)", re.MULTILINE)
VERSION = re.compile(r"^qcir-witness ([0-9]{1,9})\b", re.MULTILINE)
LATEST = 1


class Shown(NamedTuple):
    holds: bool  # the properties hold for ever, or the game is realizable
    sentence: str


def check_sequential(model: bytes, data: bytes) -> Shown:
    """What the evidence shows about the model, which is AIGER. Raises `Invalid`."""
    circuit, numbering = read_numbered(model, "model")
    try:
        if not is_binary(data):
            data = unix_lines(narrowed(data, NAME))
        if not (header := HEADER.match(data)):
            return check_traces(circuit, read_witnesses(data, NAME, circuit))
        data = data[header.start(1) :]
        is_marked = re.search(rb"\n(?:qcir-controller|qcir-environment|WINNING_REGION)\b", data)
        is_closed = circuit.controls and int(header[2]) == len(circuit.inputs) - len(circuit.controls)
        if is_marked or (is_closed and b"\nWITNESS" not in data):
            return check_game(circuit, data)
        return check_circuit(circuit, numbering, data)
    except ParseError as error:
        raise Invalid(f"{error.cause} (line {error.line})" if error.line > 1 else error.cause) from None


def check_game(game: Aiger, data: bytes) -> Shown:
    if not game.safety:
        raise Invalid("the game has no bad-state property and no output")
    controls = set(game.controls)
    literals = [
        2 * number for number, each in zip(game.numbers, game.inputs, strict=False) if each in controls
    ]
    closed = read_closed_loop(data, NAME, literals)
    check_closed_loop(game, closed)
    return Shown(closed.is_controller, f"the game is {'' if closed.is_controller else 'un'}realizable")


def check_circuit(model: Aiger, numbering: Numbering, data: bytes) -> Shown:
    witness, own = read_numbered(data, NAME)
    if (version := VERSION.search(witness.comment)) and int(version[1]) > LATEST:
        raise Invalid(f"a later release wrote this, in version {version[1]} of the format")
    claim = whole_claim(model)
    if version and (listed := CLAIM.search(witness.comment)):
        properties = [(word[0].replace("o", "b"), int(word[1:])) for word in listed[1].split()]
        claim = Claim(properties[0][0], [number for _, number in properties])
        if any(kind != claim.kind for kind, _ in properties):
            raise Invalid("one witness circuit cannot be for both safety and justice")
        check_exist(model, properties)
    if not claim.numbers:
        raise Invalid("the model has no property")
    form = safety_form(model, claim)
    check_witness_circuit(form, witness, shared_variables(form, numbering, witness, own))
    return Shown(True, sentence(claim.names, "hold"))


def check_exist(model: Aiger, properties: list[tuple[str, int]]) -> None:
    for kind, number in properties:
        if number >= len(model.safety if kind == "b" else model.justice):
            raise Invalid(f"the model has no property {kind}{number}")


def check_traces(model: Aiger, witnesses: list[Witness]) -> Shown:
    if not witnesses:
        raise Invalid(
            "it holds no trace; for properties that hold, `qcir prove --certificate` gives evidence"
        )
    for witness in witnesses:
        check_trace(model, witness)
    names = dict.fromkeys(f"{kind}{number}" for each in witnesses for kind, number in each.properties)
    return Shown(False, sentence(list(names), "fail"))


def check_trace(model: Aiger, witness: Witness) -> None:
    """A bad state may come before the last step, and then the rest does not matter."""
    check_exist(model, witness.properties)
    run = Run(model, list(map(bool, witness.start)), witness.inputs)
    for number, (stated, reset) in enumerate(zip(witness.start, run.states[0], strict=True)):
        if stated not in (None, reset):
            raise Invalid(f"latch {number} starts at {int(reset)}, not at {int(not reset)}")
    rows = list(run.values([signal.literal for signal in model.safety]))[: run.allowed]
    for kind, number in witness.properties:
        if any(row[number] for row in rows) if kind == "b" else number in run.failed("j"):
            continue
        if run.allowed < len(run.inputs):
            raise Invalid(f"a constraint fails in step {run.allowed}")
        if kind == "j" and run.loop is None:
            raise Invalid("the trace does not return to one of its states")
        raise Invalid(f"{kind}{number} does not fail on this trace")


def sentence(names: list[str], verb: str) -> str:
    return f"{' '.join(names)} {verb}{'s' * (len(names) == 1)}"
