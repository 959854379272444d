"""From a file to a model. The content decides the format."""

import re

from qcir.formats.aiger import read_aiger
from qcir.formats.decoding import display_name, narrowed, plain_text, read_raw
from qcir.formats.errors import ParseError
from qcir.formats.foreign import name_foreign_format
from qcir.formats.reading import AIGER
from qcir.formats.recognition import is_model
from qcir.terms.model import Model, model_of

BTOR2 = re.compile(rb"(?:\s++|;[^\r\n]*+)*+\d++[ \t]++sort\b")


def read_model(path: str) -> Model:
    return parse_model(read_raw(path), display_name(path))


def model_format(data: bytes, name: str) -> str | None:
    """None for all but BTOR2, and AIGER with latches, properties or controllable inputs."""
    text = narrowed(data, name)
    return "btor2" if BTOR2.match(text) else "aiger" if AIGER.match(text) and is_model(text) else None


def parse_model(data: bytes, name: str) -> Model:
    try:
        if not BTOR2.match(narrowed(data, name)):
            return model_of(read_aiger(data, name), data)
    except ParseError:
        name_foreign_format(data, name)
        raise
    from qcir.formats.btor2 import read_btor2

    return model_of(read_btor2(plain_text(data, name), name))
