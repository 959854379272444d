"""From a file to a model. The content decides the format."""

import re

from qcir.formats.aiger import read_aiger
from qcir.formats.decoding import display_name, narrowed, plain_text, read_raw
from qcir.formats.errors import ParseError
from qcir.formats.foreign import name_foreign_format
from qcir.terms.model import Model, model_of

BTOR2 = re.compile(rb"(?:\s++|;[^\r\n]*+)*+\d++[ \t]++sort\b")


def read_model(path: str) -> Model:
    data, name = read_raw(path), display_name(path)
    try:
        if not BTOR2.match(narrowed(data, name)):
            return model_of(read_aiger(data, name), data)
    except ParseError:
        name_foreign_format(data, name)
        raise
    from qcir.formats.btor2 import read_btor2

    return model_of(read_btor2(plain_text(data, name), name))
