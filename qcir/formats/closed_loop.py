"""A game with one player's strategy built in, as SYNTCOMP asks for a controller.

The game's lines stay as they are. Each input of that player becomes a gate, and further latches and gates
come last. The comment names the player and lists the literals of its former inputs. Then follows a second
circuit, with an input for each latch: the controller's winning region, or the environment's ranks.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from qcir.formats.aiger import (
    CONTROLLABLE,
    Aiger,
    Latch,
    Signal,
    aiger_bytes,
    combinational,
    read_aiger,
    read_numbered,
    symbol_table,
    write_numbered,
)
from qcir.formats.and_gates import write_gates
from qcir.formats.circuits import circuit_bytes
from qcir.formats.decoding import narrowed, unix_lines
from qcir.formats.endings import circuit_format
from qcir.formats.errors import ParseError

VERSION = 1
PLAYERS = {True: "controller", False: "environment"}
HEADINGS = {True: "WINNING_REGION", False: "RANKS"}
OPENING = re.compile(r"^qcir-(controller|environment) ([0-9]{1,9})((?: [0-9]{1,10})*)[ \t\r]*$", re.MULTILINE)
SECOND = re.compile(r"^(?:WINNING_REGION|RANKS)[ \t\r]*\n(?=aag )", re.MULTILINE)
UNCOMMENTED = re.compile(rb"(?<=\n)(?=WINNING_REGION[ \t\r]*\naag )")


class Strategy(NamedTuple):
    """In the DAG of a game."""

    is_controller: bool
    functions: list[int]  # for each input of the player
    memory: list[Latch]
    sets: list[int]  # the winning region alone, or the ranks
    start: Sequence[bool] | None = None  # the environment's choice of the first state


class ClosedLoop(NamedTuple):
    circuit: Aiger
    is_controller: bool
    functions: list[int]  # for each former input
    sets: list[int] | None  # if the file has them


def is_binary(data: bytes) -> bool:
    return re.match(rb"\n*aig", data) is not None


def as_ascii(data: bytes) -> bytes:
    if is_binary(data):
        return aiger_bytes(read_aiger(data, "game"), binary=False)
    return unix_lines(narrowed(data, "game"))


def write_closed_loop(text: bytes, game: Aiger, strategy: Strategy) -> bytes:
    """`game` was read from the ASCII `text`. The result is ASCII too."""
    header, *lines = filter(None, map(bytes.strip, text.split(b"\n")))
    counts = [int(word) for word in header.split()[1:]]
    largest, inputs, latches, memory = counts[0], len(game.inputs), len(game.latches), strategy.memory
    end = inputs + latches + len(game.outputs + game.bad + game.constraints + game.fairness)
    end += sum(1 + len(literals) for literals in game.justice) + counts[4]

    variables = game.variables + [latch.literal for latch in memory]
    roots = [*strategy.functions, *(latch.next for latch in memory)]
    gates, count, images = write_gates(game.dag, variables, roots, False)
    numbers = [0, *(int(line.split()[0]) for line in lines[: inputs + latches])]
    numbers += range(2 * largest + 2, 2 * (largest + len(memory) + count) + 2, 2)
    words = iter([numbers[literal >> 1] ^ literal & 1 for literal in [*images, *map(int, gates.split())]])

    is_own = [(each.name or "").startswith(CONTROLLABLE) == strategy.is_controller for each in game.inputs]
    own = [number for number, is_player in zip(numbers[1:], is_own, strict=False) if is_player]
    definitions = [b"%d %d 1" % (number, next(words)) for number in own]
    rows = lines[inputs : inputs + latches]
    if strategy.start is not None:
        starts = zip(map(bytes.split, rows), strategy.start, strict=True)
        rows = [b"%b %b %d" % (row[0], row[1], value) for row, value in starts]
    for number, latch in zip(numbers[1 + inputs + latches :], memory, strict=False):
        rows.append(b"%d %d" % (number, next(words)) + b" 1" * latch.start)
    new_gates = [b"%d %d %d" % gate for gate in zip(words, words, words, strict=True)]

    counts[:3] = largest + len(memory) + count, inputs - len(own), latches + len(memory)
    counts[4] += count + len(own)
    body = [b"aag " + b" ".join(b"%d" % number for number in counts)]
    body += [line for line, is_player in zip(lines, is_own, strict=False) if not is_player]
    body += [*rows, *lines[inputs + latches : end], *new_gates, *definitions, b""]
    kept = [signal for signal, is_player in zip(game.inputs, is_own, strict=True) if not is_player]
    outline = game._replace(inputs=kept, latches=game.latches + memory)
    return (
        b"\n".join(body)
        + symbol_table(outline)
        + comment(outline, strategy.is_controller, own, strategy.sets)
    )


def comment(circuit: Aiger, is_controller: bool, literals: Sequence[int], sets: Sequence[int]) -> bytes:
    """Only if a reset function reads inputs may the winning region do so. They follow the latches."""
    ports = [(latch.name, latch.literal) for latch in circuit.latches]
    if not {signal.literal for signal in circuit.inputs}.isdisjoint(circuit.dag.support(sets)):
        ports += circuit.inputs
    second = combinational(circuit.dag, ports, [(None, literal) for literal in sets])
    opening = " ".join([f"qcir-{PLAYERS[is_controller]}", *map(str, [VERSION, *literals])])
    return f"c\n{opening}\n{HEADINGS[is_controller]}\n".encode() + aiger_bytes(second, binary=False)


def read_closed_loop(data: bytes, name: str, controls: Sequence[int] = ()) -> ClosedLoop:
    """Another tool's controller has no list of literals: it keeps the game's, which are `controls`."""
    circuit, numbering = read_numbered(UNCOMMENTED.sub(b"c\n", data) if is_bare(data) else data, name)
    opening = OPENING.search(circuit.comment)
    if opening and int(opening[2]) > VERSION:
        raise ParseError(name, 1, 1, f"a later release wrote this, in version {opening[2]} of the format")
    functions = []
    for literal in map(int, opening[3].split()) if opening else controls:
        if (function := numbering(literal)) is None:
            raise ParseError(name, 1, 1, f"the game's input {literal} is not defined here")
        functions.append(function)
    is_controller = not opening or opening[1] == "controller"
    if not (heading := SECOND.search(circuit.comment)):
        return ClosedLoop(circuit, is_controller, functions, None)
    second = read_aiger(circuit.comment[heading.end() :].encode(), f"{name}, after {heading[0].strip()}")
    state = [latch.literal for latch in circuit.latches]
    signals = state + [signal.literal for signal in circuit.inputs]
    if not second.is_combinational or len(second.inputs) not in (len(state), len(signals)):
        raise ParseError(name, 1, 1, f"the circuit after {heading[0].strip()} needs an input for each latch")
    mapping = dict(zip(second.variables, signals, strict=False))
    sets = circuit.dag.adopt(second.dag, [signal.literal for signal in second.outputs], mapping)
    return ClosedLoop(circuit, is_controller, functions, sets)


def is_bare(data: bytes) -> bool:
    """Whether there is no comment. A tool may print its winning region right after the circuit."""
    return not is_binary(data) and not re.search(rb"\nc[ \t\r]*\n", data.partition(b"WINNING_REGION")[0])


def closed_loop_bytes(text: bytes, played: Sequence[str], path: str) -> bytes:
    """The ASCII file in the format of the path's ending. In Verilog, the former inputs are outputs."""
    if (form := circuit_format(path)) == "aag":
        return text
    circuit, is_controller, functions, sets = read_closed_loop(text, path)
    if form == "aig":
        data, literals = write_numbered(circuit, True, functions)
        return data + comment(circuit, is_controller, literals, sets or [])
    outputs = [*circuit.outputs, *map(Signal, played, functions)]
    design = circuit._replace(outputs=outputs, bad=circuit.safety, comment="")
    read = set(circuit.dag.support(design.roots))
    if circuit.latches:  # Yosys leaves the clock as an input that nothing reads, and the module gets its own
        design = design._replace(
            inputs=[each for each in design.inputs if each.name != "clk" or each.literal in read]
        )
    return circuit_bytes(design, path)
