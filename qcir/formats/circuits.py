"""Hands out a circuit, in the format of the file's ending: ASCII AIGER, binary AIGER or Verilog."""

import os
from typing import BinaryIO

from qcir.formats.aiger import Aiger, aiger_bytes, read_aiger
from qcir.formats.endings import certificate_format, circuit_format, compressing
from qcir.formats.output import replacing


def circuit_bytes(circuit: Aiger, path: str, subscripts: bool = False) -> bytes:
    """Before compression. With `subscripts`, the bits `a_0`, `a_1`, … of Python's words form buses too."""
    form = circuit_format(path)
    if form != "verilog":
        return aiger_bytes(circuit, form == "aig")
    from qcir.formats.verilog import verilog_bytes

    return verilog_bytes(circuit, os.path.basename(path).partition(".")[0], subscripts)


def and_count(circuit: Aiger) -> int:
    """As in the header of its AIGER file."""
    return int(aiger_bytes(circuit, True).split(None, 6)[5])


def write_circuit(circuit: Aiger, path: str, subscripts: bool = False) -> None:
    """The file is replaced whole, or not at all."""
    data = circuit_bytes(circuit, path, subscripts)
    with replacing(path) as file, compressing(file, path) as stream:
        stream.write(data)


def transcribe(aiger: bytes, file: BinaryIO, path: str) -> None:
    """Writes what another process has sent as AIGER, or as .qcert, to the file that is open for that path."""
    if certificate_format(path) != "qcert" and not aiger.startswith(circuit_format(path).encode()):
        aiger = circuit_bytes(read_aiger(aiger, path), path)
    with compressing(file, path) as stream:
        stream.write(aiger)
