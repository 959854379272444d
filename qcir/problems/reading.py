"""From a file to a model. The content decides the format."""

from qcir.formats.aiger import read_aiger
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.errors import ParseError
from qcir.formats.foreign import name_foreign_format
from qcir.terms.model import Model, model_of


def read_model(path: str) -> Model:
    data, name = read_raw(path), display_name(path)
    try:
        return model_of(read_aiger(data, name), data)
    except ParseError:
        name_foreign_format(data, name)
        raise
