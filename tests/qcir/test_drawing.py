from itertools import combinations
from xml.etree import ElementTree

import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula
from qcir.drawing.svg import to_svg
from qcir.formats.diagram import VIEWS, diagram_of
from qcir.problems.families import generate
from tests.brute import truth
from tests.formulas import random_circuit, seeds


def meaning(diagram, place, values):
    """Reads a picture the way that a person would."""
    label = diagram.nodes[place].label
    edges = sorted((edge for edge in diagram.edges if edge.parent == place), key=lambda edge: edge.label)

    def inputs(values):
        return [meaning(diagram, edge.child, values) != edge.negated for edge in edges]

    if label[0] in "∃∀":
        names = label[2:].split(", ")
        rows = [{name: bool(row >> i & 1) for i, name in enumerate(names)} for row in range(1 << len(names))]
        return (any if label[0] == "∃" else all)(inputs(values | row)[0] for row in rows)
    own = inputs(values)
    if label == "ite":
        otherwise, condition, then = own
        return then if condition else otherwise
    gates = {"and": all(own), "or": any(own), "xor": sum(own) == 1, "xnor": sum(own) != 1}
    return (values | gates | {"true": True, "false": False})[label]


def test_a_whole_picture_means_the_formula():
    for rng in seeds(100):
        formula = random_circuit(rng, 4, 8, quantifiers=rng.randrange(3))
        assert meaning(diagram_of(formula), 0, {}) == truth(formula)


@pytest.mark.parametrize("view", VIEWS)
def test_boxes_stay_inside_the_picture_and_apart(view):
    for rng in seeds(25):
        formula = random_circuit(rng, 8, 40, quantifiers=rng.randrange(4))
        svg = ElementTree.fromstring(to_svg(diagram_of(formula, view, rng.choice([1, 10, 50]))))
        boxes = [
            [float(box.get(key)) for key in ("x", "y", "width", "height")]
            for box in svg.findall("{*}rect")[1:]
        ]
        for x, y, width, height in boxes:
            assert 0 < x < x + width < float(svg.get("width")) and 0 < y < y + height < float(
                svg.get("height")
            )
        for (x, y, width, height), (u, v, across, down) in combinations(boxes, 2):
            assert x + width < u or u + across < x or y + height < v or v + down < y


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("family", ["kbkf", "qparity", "random-nonprenex"])
def test_a_large_formula_is_summarised(family, view):
    diagram = diagram_of(generate(family, 200), view)
    assert len(diagram.nodes) < 70
    assert any(node.role == "summary" for node in diagram.nodes)


def test_names_stay_text():
    dag = Dag()
    variables = [dag.variable(name) for name in ["</text><script>", "a&b\0", "and", "ite", "\ud800"]]
    svg = ElementTree.fromstring(
        to_svg(diagram_of(Formula(dag, [Block(True, variables)], dag.and_(variables))))
    )
    assert {"</text><script>", "a&b\\x00", "ite", "\\ud800"} <= {text.text for text in svg.findall("{*}text")}
