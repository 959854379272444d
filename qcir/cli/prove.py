"""`qcir prove`."""

import argparse

from circuit.verdict import Want
from qcir.cli.encoding import add_system_options, writing_it_ourselves
from qcir.cli.traces import add_trace_options, conclude, search
from qcir.formats.circuits import transcribe
from qcir.formats.endings import circuit_format
from qcir.formats.output import perhaps_replacing
from qcir.formats.overwriting import check_outputs
from qcir.problems.proving import prove_model

ENGINES = "ic3 induction bmc forward backward"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_trace_options(parser)
    add_system_options(parser, "if the properties hold, write a witness circuit", ENGINES)


def run(args: argparse.Namespace) -> int:
    check_outputs([args.model], evidence=[args.certificate, args.vcd])
    if path := args.certificate:
        circuit_format(path)
    with perhaps_replacing(path) as file:
        proof = search(prove_model, writing_it_ourselves(args), want=Want.STRATEGY if path else Want.VALUE)
        if path and proof.finding and proof.finding.certificate:
            transcribe(proof.finding.certificate, file(), path)
    return conclude(proof, f"\n2\n{''.join(proof.properties)}\n." if proof.properties else "")
