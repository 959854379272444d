"""`qcir skolem`, and what `qcir eliminate` shares with it."""

import argparse
from typing import NamedTuple

from circuit.errors import Unsupported
from engines.processes import Send
from qcir.cli.arguments import add_input
from qcir.cli.encoding import Run, add_system_options, writing_it_ourselves
from qcir.formats.circuits import and_count, circuit_bytes
from qcir.formats.endings import circuit_format, compressing, ending_of
from qcir.formats.functions import SKOLEM, specification_of
from qcir.formats.output import perhaps_replacing
from qcir.formats.overwriting import check_outputs
from qcir.formats.reading import read_file
from qcir.job import Answer, Job
from qcir.problems.elimination import CLAIMS, ENGINES, synthesize


class Written(NamedTuple):
    data: bytes
    inputs: int
    outputs: int
    gates: int  # two-input ANDs
    member: str | None


def add_arguments(parser: argparse.ArgumentParser, endings: str = ".aag|.aig|.v") -> None:
    add_input(parser)
    parser.add_argument("-o", "--output", metavar=f"OUT{endings}", help="default: standard output")
    add_system_options(parser, argparse.SUPPRESS)
    for action in parser._actions:
        if action.dest == "engine":
            action.choices = ENGINES


def run(args: argparse.Namespace, kind: str = SKOLEM) -> int:
    path = args.output or args.certificate or (None if args.json else "-")
    if path and not is_qcir(kind, path):
        circuit_format(path)
    if path == "-" and args.json:
        raise Unsupported("--json and the circuit cannot both go to standard output")
    check_outputs([args.file], *([[path]] if path and is_qcir(kind, path) else [[], [path]]))
    with perhaps_replacing(path) as file:
        task = Run(written, writing_it_ourselves(args), kind, args, path or "-")
        if (result := task.finding) is None:
            return task.conclude("unknown", gates=None)
        with compressing(file(), path or "-") as stream:
            stream.write(result.data)
    if path == "-":
        return 10
    fields = {name: value for name, value in result._asdict().items() if name != "data"}
    return task.conclude(
        "\n".join(f"{name} {fields[name]}" for name in ("inputs", "outputs", "gates")), 10, **fields
    )


def is_qcir(kind: str, path: str) -> bool:
    return kind != SKOLEM and (ending_of(path) == ".qcir" or path == "-")


def written(send: Send, kind: str, args: argparse.Namespace, path: str, job: Job) -> tuple[Written, Answer]:
    source = read_file(args.file, args.strict, args.lenient, args.exists)
    for warning in source.warnings:
        send(("warning", warning))
    specification = specification_of(kind, source)
    if kind == SKOLEM and not specification.inputs and specification.dag.quantified(specification.root):
        send(("warning", "qcir: warning: the outermost block is existential, so its functions are constants"))
    found, answer = synthesize(send, kind, specification, job)
    dag, inputs, _, _ = specification
    gates = found.over(dag, inputs).outputs
    circuit = (
        specification.skolem_circuit(gates) if kind == SKOLEM else specification.eliminated_circuit(*gates)
    )
    data = specification.eliminated_text(*gates) if is_qcir(kind, path) else circuit_bytes(circuit, path)
    if job.verify:
        send(("verified", CLAIMS[kind]))
    return Written(data, len(inputs), len(gates), and_count(circuit), answer.outcome.member or None), answer
