"""A winning strategy as a combinational AIGER circuit, from the loser's variables to the winner's.

Other tools name the variables in other ways, which `read_certificate` turns into ours.
"""

import re

from circuit.formula import FALSE, Formula
from circuit.quantifiers.prenex import CANONICAL_VERSION
from circuit.verdict import Verdict
from qcir.formats.aiger import Aiger, Signal, read_aiger, write_aiger
from qcir.formats.decoding import narrowed, unix_lines

VERSION = 1
HEADER = re.compile(rb"(?<![^\r\n])[ \t]*+(a[ai]g(?:[ \t]+\d+){5})")
ANSWER = re.compile(rb"(?:(?:[rs] )?(?:UN)?SAT(?:ISFIABLE)?|s cnf[ \d-]*+|[Vv] .*+)?\s*+")


def write_certificate(formula: Formula, verdict: Verdict, binary: bool) -> bytes:
    """`formula` is in canonical prenex form, and `verdict` holds a whole strategy for it."""
    assert formula.is_prenex and verdict.value is not None
    dag = formula.dag
    winners, losers = formula.variables(verdict.value), formula.variables(not verdict.value)
    functions = [verdict.plays.get(v, FALSE) for v in winners]
    inputs = [(dag.names[v], v) for v in losers]
    outputs = [(dag.names[v], function) for v, function in zip(winners, functions, strict=True)]
    return write_aiger(dag, inputs, outputs, binary, f"qcir-certificate {VERSION} prenex {CANONICAL_VERSION}")


def read_certificate(data: bytes, formula: Formula) -> Aiger:
    """The circuit, with each signal named as in the prenex formula if it can be. Raises `ParseError`."""
    data = without_log(narrowed(data, "certificate"))
    circuit = read_aiger(data, "certificate")
    variables = {formula.dag.names[v] for v in formula.variables()}
    names = [signal.name for signal in circuit.inputs + circuit.outputs]
    if not circuit.outputs and not circuit.comment:
        circuit = with_constant_gates(circuit, data)
    if not any(names):
        return with_dont_cares(by_number(circuit), formula)
    if data.lstrip().startswith(b"aig") and not circuit.comment and all((n or "").isdigit() for n in names):
        return with_dont_cares(circuit, formula)  # QBFcert's binary form has the numbers as symbols
    return circuit if variables.issuperset(names) else without_levels(circuit, variables)


def without_log(data: bytes) -> bytes:
    """Blanks out what a tool printed before the circuit, and drops the answer lines after it."""
    if (header := HEADER.search(data)) is None:
        return data
    data = b"\n" * unix_lines(data[: header.start()]).count(b"\n") + data[header.start(1) :]
    if header[1].startswith(b"aig"):
        return data
    data = unix_lines(data)
    end = len(data)
    while (start := data.rfind(b"\n", 0, end)) > 0 and ANSWER.fullmatch(data, start + 1, end):
        end = start
    return data[: end + 1]


def with_constant_gates(circuit: Aiger, data: bytes) -> Aiger:
    """For a formula with no alternation, CADET writes no outputs: gate n is the constant of variable n."""
    gates = re.findall(rb"^(\d{1,10}) ([01]) \2$", data, re.MULTILINE) if data.lstrip()[:3] == b"aag" else []
    return circuit._replace(outputs=[Signal(str(int(gate) >> 1), int(value)) for gate, value in gates])


def by_number(circuit: Aiger) -> Aiger:
    """QBFcert writes no symbols: AIGER variable n is QBF variable n."""
    numbers = map(str, circuit.numbers)
    inputs = [Signal(next(numbers), literal) for _, literal in circuit.inputs]
    outputs = [Signal(name or next(numbers), literal) for name, literal in circuit.outputs]
    return circuit._replace(inputs=inputs, outputs=outputs)


def with_dont_cares(circuit: Aiger, formula: Formula) -> Aiger:
    """QBFcert leaves out the winner's variables that its proof does not need. They are played false."""
    names, defined = formula.dag.names, {signal.name for signal in circuit.outputs}
    owners = {names[v]: exists for exists, block in formula.prefix for v in block}
    votes = [owners[name] for name, _ in circuit.outputs if name in owners]
    votes += [not owners[name] for name, _ in circuit.inputs if name in owners]
    missing = [names[v] for v in formula.variables(votes[0]) if names[v] not in defined] if votes else []
    return circuit._replace(outputs=circuit.outputs + [Signal(name, FALSE) for name in missing])


def without_levels(circuit: Aiger, variables: set[str]) -> Aiger:
    """QAIGER's symbols are `LEVEL NAME`. CADET also adds the formula's output, with no level.

    Yosys keeps the backslash of a Verilog name that starts with a digit.
    """

    def bare(signal: Signal) -> Signal:
        name = signal.name or ""
        level = re.fullmatch(r"[0-9]+[ \t](.+)", name, re.DOTALL)
        readings = [
            name,
            name.removeprefix("\\"),
            name.strip(),
            *((level[1], level[1].strip()) if level else ()),
        ]
        return signal._replace(name=next((n for n in readings if n in variables), readings[-1]) or None)

    inputs, outputs = list(map(bare, circuit.inputs)), list(map(bare, circuit.outputs))
    if (inputs, outputs) != (circuit.inputs, circuit.outputs):
        kept = variables | {"result", None}
        outputs = [
            new for old, new in zip(circuit.outputs, outputs, strict=True) if new != old or new.name in kept
        ]
    return circuit._replace(inputs=inputs, outputs=outputs)
