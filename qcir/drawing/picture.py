"""Writes a picture in the format that its file's ending names."""

import os
from collections.abc import Sequence

from circuit.errors import Unsupported
from circuit.formula import Formula
from qcir.drawing.svg import to_svg
from qcir.formats.diagram import diagram_of
from qcir.formats.dot import to_dot
from qcir.formats.output import replacing

RENDERERS = {".svg": to_svg, "": to_svg, ".dot": to_dot, ".gv": to_dot}


def write_picture(formula: Formula, path: str, view: str, limit: int, declared: Sequence[str]) -> None:
    ending = os.path.splitext(path.lower())[1]
    if ending not in RENDERERS:
        raise Unsupported(f"a picture is written as .svg or .dot, not as {ending}")
    text = RENDERERS[ending](diagram_of(formula, view, limit, declared))
    with replacing(path) as stream:
        stream.write(text.encode())
