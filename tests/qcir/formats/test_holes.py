"""Which inputs of a plain circuit are holes, and what is asked of them."""

from itertools import product

import pytest

from circuit.dag import Dag
from circuit.errors import Unsupported
from qcir.formats.aiger import Aiger, Signal, aiger_bytes, latch_with
from qcir.formats.errors import ParseError
from qcir.formats.reading import read_bytes
from tests.brute import winning_moves
from tests.formulas import seeds

NAMES = ["x[0]", "h[0]", "h[1]", "h2", "m_0", "m_1", "top.lut[0]", "a,b", "7"]
LINES = ["aag 9 9 0 1 0", *range(2, 20, 2), 2, *(f"i{i} {name}" for i, name in enumerate(NAMES))]
PORTS = "".join(f"{line}\n" for line in LINES).encode()


def holes_of(data, exists):
    formula = read_bytes(data, exists=exists).formula
    return [formula.dag.names[v] for v in formula.variables(exists=True)]


@pytest.mark.parametrize(
    ("exists", "expected"),
    [
        (2, "x[0] h[0]"),
        ("h", "h[0] h[1]"),
        ("h[1]", "h[1]"),
        ("h2, m", "h2 m_0 m_1"),
        ("h*", "h[0] h[1] h2"),
        ("*[0]", "x[0] h[0] top.lut[0]"),
        ("*.lut,h?", "h2 top.lut[0]"),
        (["a,b", "7"], "a,b 7"),
        ([], ""),
    ],
)
def test_names_words_and_patterns(exists, expected):
    assert holes_of(PORTS, exists) == expected.split()


def test_a_name_that_matches_nothing_is_refused():
    with pytest.raises(Unsupported, match=r"no input or word 'top\.lux'; did you mean top\.lut"):
        holes_of(PORTS, "h,top.lux")


def test_a_latch_that_keeps_any_value_is_a_hole_without_being_named():
    circuit = b"aag 2 1 1 1 0\n2\n4 4 4\n4\ni0 x\nl0 h\n"
    assert holes_of(circuit, None) == holes_of(circuit, 0) == holes_of(circuit, "h") == ["h"]
    assert holes_of(circuit, "x") == ["x", "h"]


@pytest.mark.parametrize("latch", ["4 2 4", "4 5 4", "4 4 2"])
def test_any_other_latch_is_refused(latch):
    with pytest.raises(ParseError, match="qcir bmc"):
        holes_of(f"aag 2 1 1 1 0\n2\n{latch}\n4\n".encode(), 1)


def test_outputs_hold_and_bad_states_do_not_under_the_constraints():
    answers = set()
    for rng in seeds(200):
        dag = Dag()
        h, x, y, any_value, fixed = variables = [dag.variable(name) for name in "hxyaf"]

        def signals(count, among, dag=dag, rng=rng):
            literals = ([v ^ rng.randrange(2) for v in rng.sample(among, 2)] for _ in range(count))
            return [Signal(None, dag.or_(clause)) for clause in literals]

        start = rng.randrange(2)
        latches = [latch_with("a", any_value, any_value, any_value), latch_with("f", fixed, fixed, start)]
        outputs, on_holes = signals(rng.randint(1, 2), variables), signals(rng.randint(0, 1), [h, any_value])
        bad = [Signal(None, each.literal ^ 1) for each in signals(rng.randint(0, 1), variables)]
        assumed = signals(rng.randint(0, 1), [x, y])
        inputs = [Signal(dag.names[v], v) for v in (x, h, y)]
        model = Aiger(dag, inputs, latches, outputs, bad, on_holes + assumed, [], [], "")
        expected = set()
        for move in product((0, 1), repeat=2):
            rows = (
                dict(zip(variables, (move[0], *row, move[1], start), strict=True))
                for row in product((0, 1), repeat=2)
            )
            values = (
                [dag.substitute([s.literal for s in part], row) for part in (on_holes, assumed, outputs, bad)]
                for row in rows
            )
            if all(
                all(own) and (not all(given) or (all(good) and not any(wrong)))
                for own, given, good, wrong in values
            ):
                expected.add(move)
        formula = read_bytes(aiger_bytes(model, rng.random() < 0.5), exists="h").formula
        assert {tuple(map(int, move.values())) for move in winning_moves(formula)} == expected
        answers.add(len(expected))
    assert answers == {0, 1, 2, 3, 4}
