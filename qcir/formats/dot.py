"""DOT, for Graphviz: the circuit under its prefix. A dot at the end of an edge negates."""

from circuit.formula import Formula
from qcir.formats.diagram import COLOURS, Diagram, diagram_of


def quoted(label: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities in a label, and only short strings."""
    escapes = {"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"}
    parts = (
        label[start : start + 2000].translate(str.maketrans(escapes)) for start in range(0, len(label), 2000)
    )
    return '"' + '" + "'.join(parts) + '"'


def to_dot(diagram: Diagram) -> str:
    lines = ["digraph formula {", f"  label={quoted(diagram.caption)};", "  edge [arrowhead=none];"]
    for number, (label, role, is_round) in enumerate(diagram.nodes):
        fill, outline = COLOURS[role]
        shape, style = "ellipse" if is_round else "box", "dashed" if role == "summary" else "filled"
        look = f'shape={shape}, style={style}, fillcolor="{fill}", color="{outline}"'
        lines.append(f"  n{number} [label={quoted(label)}, {look}];")
    for parent, child, negated, label in diagram.edges:
        look = ", ".join(["arrowhead=dot"] * negated + [f"label={quoted(label)}"] * bool(label))
        lines.append(f"  n{parent} -> n{child}{f' [{look}]' if look else ''};")
    return "\n".join([*lines, "}", ""])


def write_dot(formula: Formula) -> bytes:
    return to_dot(diagram_of(formula, limit=None)).encode()
