import pytest

from circuit.dag import Dag
from qcir.formats.aiger import read_aiger, write_aiger
from qcir.formats.errors import ParseError
from tests.brute import Tables
from tests.formulas import random_circuit, seeds

FULL = b"""aag 9 1 3 1 2 1 1 1 1
2
4 18
6 7 1
8 2 8
18
12
3
2
2
5
7
18 12 6
12 2 5
i0 go
l2 free one
b0 stuck
c
two
lines
"""


def written(formula, binary):
    inputs = [(formula.dag.names[v], v) for v in formula.variables()]
    return write_aiger(formula.dag, inputs, [("out", formula.root)], binary, "a comment")


@pytest.mark.parametrize("binary", [False, True])
def test_a_written_circuit_reads_back_as_the_same_function(binary):
    for rng in seeds(100):
        formula = random_circuit(rng, gates=60)
        back = read_aiger(written(formula, binary), "x")
        assert back.is_combinational
        assert back.comment == "a comment\n"
        by_name = {name: v for v, name in formula.dag.names.items()}
        same = {literal: by_name[name] for name, literal in back.inputs}
        [root] = formula.dag.adopt(back.dag, [back.outputs[0].literal], same)
        tables = Tables(formula.dag, [root, formula.root])
        assert tables.of(root) == tables.of(formula.root)


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r", b"\n\n"])
def test_every_section_is_read(ending):
    model = read_aiger(FULL.replace(b"\n", ending), "x")
    [(name, go)], (a, b, c) = model.inputs, model.latches
    assert (name, c.name, model.dag.names[go]) == ("go", "free one", "go")
    assert [a.reset, b.reset, c.reset] == [False, True, None]
    assert model.bad == [("stuck", model.dag.and2(go, a.literal ^ 1))]
    assert a.next == model.outputs[0].literal == model.dag.and2(model.bad[0].literal, b.literal)
    assert model.constraints == [(None, go ^ 1)]
    assert model.justice == [[go, a.literal ^ 1]]
    assert model.fairness == [(None, b.literal ^ 1)]
    assert model.comment.split() == ["two", "lines"]


def test_binary_latches_are_numbered_after_the_inputs():
    model = read_aiger(b"aig 3 1 1 0 1 1\n6 4\n7\n\x02\x02", "x")
    [latch] = model.latches
    assert latch.reset is None
    assert latch.next == model.bad[0].literal ^ 1 == model.dag.and2(latch.literal, model.inputs[0].literal)


@pytest.mark.parametrize("name", ["a\nc", "\\x0a", "\\bus[3] ", "é\r\0", "\\\n"])
def test_any_name_survives(name):
    dag = Dag()
    x = dag.variable()
    back = read_aiger(write_aiger(dag, [(name, x)], [(name, x)]), "x")
    assert back.inputs[0].name == back.outputs[0].name == name


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"", 1, "not an AIGER"),
        (b"aag 1 1\n", 1, "header"),
        (b"aag 0 1 0 0 0\n2\n", 1, "I + L + A"),
        (b"aag 1 1 0 1 0\n2\n", 3, "cut off"),
        (b"aag 1 1 0 0 0\n3\n", 2, "must be even"),
        (b"aag 1 1 0 0 0\n0\n", 2, "must be even"),
        (b"aag 1 1 0 0 0\n4\n", 2, "largest variable"),
        (b"aag 2 2 0 0 0\n2\n2\n", 3, "twice"),
        (b"aag 9 2 0 0 0\n8\n8\n", 3, "twice"),
        (b"aag 2 1 0 1 0\n2\n4\n", 3, "never defined"),
        (b"aag 2 0 0 1 2\n2\n2 4 1\n4 3 1\n", 4, "cycle"),
        (b"aag 1 0 0 0 1\n2 2 2\n", 2, "cycle"),
        (b"aag 1 0 0 0 1\n2 1 1 1\n", 2, "three literals"),
        (b"aag 1 0 0 0 1\n2 1 1\n4 1 1\n", 3, "more gates"),
        (b"aag 2 1 1 0 0\n2\n4 2 6\n", 3, "never defined"),
        (b"aag 1 1 0 0 0\n2\ni1 x\n", 3, "no i1"),
        (b"aag 1 1 0 0 0\n2\ni0 x\ni0 y\n", 4, "named twice"),
        (b"aag 4000000000 0 0 0 4000000000\n", 2, "cut off"),
        (b"aig 4000000000 4000000000 0 0 0\n", 1, "too many"),
        (b"aag 0 0 0 0 0 0 0 1\n4000000000\n", 3, "cut off"),
        (b"aag 99999999999 0 0 0 0\n", 1, "too large"),
        (b"aig 1 0 0 0 1\n\x00\x00", 2, "earlier"),
        (b"aig 1 0 0 0 1\n\x03\x00", 2, "earlier"),
        (b"aig 1 0 0 0 1\n\x01", 2, "cut off"),
        (b"aig 1 0 0 0 1\n\xff\xff\xff\xff\xff\xff", 2, "too large"),
    ],
)
def test_a_malformed_file_is_refused_with_its_line(data, line, cause):
    with pytest.raises(ParseError) as refusal:
        read_aiger(data, "m.aag")
    assert str(refusal.value).startswith(f"m.aag:{line}:")
    assert cause in str(refusal.value)


def test_damaged_files_are_read_or_refused():
    refused = 0
    for rng in seeds(1500):
        data = bytearray(rng.choice([FULL, written(random_circuit(rng), rng.random() < 0.5)]))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randrange(3)] = rng.choices(b"0123456789 \n\xffci", k=rng.randrange(3))
        try:
            read_aiger(bytes(data), "x")
        except ParseError:
            refused += 1
    assert refused


def test_a_deep_circuit_in_reverse_order_needs_no_recursion():
    count = 100_000
    gates = "".join(f"{2 * n} {2 * n - 1} 2\n" for n in range(count + 2, 2, -1))
    model = read_aiger(f"aag {count + 2} 2 0 1 {count}\n2\n4\n{2 * count + 4}\n{gates}".encode(), "x")
    assert model.dag.size([model.outputs[0].literal]) == 2 * count
