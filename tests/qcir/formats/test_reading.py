import bz2
import gzip
import lzma

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qcir.formats import decoding
from qcir.formats.errors import ParseError
from qcir.formats.qcir_reader import read_qcir
from qcir.formats.reading import read_bytes
from qcir.formats.source import Refusal
from tests.brute import truth

QCIR = "#QCIR-G14\n# a comment\nforall(x)\nexists(y)\noutput(g)\ng = xor(x, y)\n"
QDIMACS = "c a comment\np cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"


def shape(source):
    dag, prefix, root = source.formula
    return prefix, root, dag.names, [(dag.kind(n), dag.inputs(n)) for n in dag.cone([root])], source.gates


def outermost(text):
    dag, prefix, _ = read_bytes(text.encode()).formula
    return prefix[0].exists, [dag.names[v] for v in prefix[0].variables]


@pytest.mark.parametrize("text", [QCIR, QDIMACS], ids=["qcir", "qdimacs"])
@pytest.mark.parametrize(
    "save",
    [
        lambda t: gzip.compress(t.encode()),
        lambda t: lzma.compress(t.encode("utf-16")),
        lambda t: bz2.compress(t.encode()),
        lambda t: t.encode("utf-8-sig"),
        lambda t: t.encode("utf-16-be"),
        lambda t: t.encode("utf-32"),
        lambda t: t.replace("\n", "\r\n").encode(),
        lambda t: t.replace("\n", "\r").encode(),
        lambda t: t.replace(" ", "\t").replace("\n", " \n\n").rstrip().encode(),
        lambda t: t.replace("comment", "Kommentär").encode("latin-1"),
    ],
)
def test_how_a_file_is_saved_changes_nothing(text, save):
    assert shape(read_bytes(save(text), strict=True)) == shape(read_bytes(text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        "exists(a)\noutput(g)\ng = and(a)",
        "#QCIR-14\nexists(a)\noutput(g)\ng = and(a)",
        "#QCIR-G14 7\nexists(1)\noutput(2)\n2 = and(1)",
        "#QCIR-G14\nexists(a)\noutput(g)\ng = and(h)\nh = or(a)",
        "#QCIR-G14\nexists(a)\noutput(g)\ng = and(a)\ng = and(a)",
        "#QCIR-G14\nexists(a)\ng = and(a)\noutput(g)",
        "#QCIR-G14\noutput(g)\ng = and(a)\nexists(a)",
        "#QCIR-G14\nforall()\nexists(a)\noutput(g)\ng = and(a)",
        "#QCIR-G14\nexists(a)\noutput(-a)",
        "#QCIR-G14\nexists(PC_0[3], a.b, 0)\noutput(g)\ng = and(PC_0[3], a.b, -0)",
        "#QCIR-G14\nexists(a b)\noutput(g)\ng = and(a -b)",
        "#QCIR-G14\nexists(a)\noutput(g)\ng = and(- a)",
        "#QCIR-G14\nexists(a)\noutput(g) # why\ng = and(a)",
        "#QCIR-G14\noutput(g)\ng = and(a)",
        "p cnf 1 0\ne 1 0",
        "p cnf 2 1\ne 1 0\ne 2 0\na 0\n1 -1\n2 2 0",
        "p cnf 1 1\n1 0\n2000000000 0",
    ],
)
def test_dialects_are_read_unless_strict(text):
    assert truth(read_bytes(text.encode()).formula)
    with pytest.raises(ParseError, match="--strict"):
        read_bytes(text.encode(), strict=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("output(g)\ng = and(a)\ng = or(a)", r"3:1: 'g' has another definition on line 2"),
        ("output(g)\ng = and()\nh = or(i)\ni = or(-h)", r"3:1: .*h \(line 3\) -> i \(line 4\) -> h"),
        ("exists(g)\noutput(g)\ng = and()", r"3:1: .*variable on line 1"),
        ("output(g)\ng = and()\nh = exists(g; a)", r"3:12: .*gate on line 2"),
        ("free(a)\nforall(b, a)\noutput(a)", r"2:11: 'a' is bound twice in the prefix, first on line 1"),
        ("output(g)\ng = nand(a, b)", r"2:5: unknown gate 'nand'"),
        ("output(g)\ng = xor(a, b, c)", r"2:1: 'g' has 3 inputs, but xor takes 2"),
        ("output(g)\ng = and(a,, b)", r"2:11: expected a name, found ','"),
        ("output(g)\ng = and(a, b", r"2:13: .*found the end of the line"),
        pytest.param("g = and(a" + ", -b" * 5000, r"1:20010: .*the end of the line", id="long"),
        ("exits(a)", r"1:1: unknown statement 'exits'"),
        ("exists(a)\ng = and(a)", r"no output"),
        ("exists(a)\noutput(g)", r"2:8: .*cut off"),
        ("output(a)\noutput(b)", r"second output"),
        (f"output({'n' * 4097})", r"4,096"),
        ("output(\x1b[2J)", r"'\\x1b\[2J'"),
        ("p cnf 2 2\n1 2 0\n", r"2:1: .*cut off"),
        ("p cnf 2 1\n1 2", r"2:1: .*cut off"),
        ("p cnf 2 1\n1 x 0", r"2:3: expected a number"),
        ("p cnf 2 1\na 1 0\ne 1 0\n1 0", r"3:3: variable 1 is bound twice"),
        ("p cnf 2 1\n99999999999999999999 0", r"limit"),
        ("e 1 0\n1 0", r"1:1: expected the header"),
        (" \n", r"empty"),
        ("ab\0\1\2", r"not a text file"),
    ],
)
def test_errors_say_where_and_why(text, message):
    with pytest.raises(ParseError, match=message) as caught:
        read_bytes(text.encode(), "f")
    assert str(caught.value).startswith("f:")
    assert len(str(caught.value)) < 400
    assert "\x1b" not in str(caught.value)


def test_lenient_reads_what_looks_cut_off():
    source = read_bytes(b"p cnf 1 3\n1 0\n-1", lenient=True)
    assert not truth(source.formula)
    assert source.warnings


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, bz2.compress])
def test_compressed_files_are_measured_and_checked(compress, monkeypatch):
    with pytest.raises(ParseError, match="cut off"):
        read_bytes(compress(QCIR.encode())[:-9])
    monkeypatch.setattr(decoding, "TRUSTED", 10)
    assert truth(read_bytes(compress(QCIR.encode())).formula)
    monkeypatch.setattr(decoding, "TEXT_LIMIT", 20)
    with pytest.raises(ParseError, match="limit"):
        read_bytes(compress(QCIR.encode()))


def test_the_outermost_block_is_the_files_own():
    assert outermost("forall(u)\noutput(g)\ng = and(u, z, -z)") == (True, ["z"])
    assert outermost("exists(a)\noutput(-g)\ng = forall(b; h)\nh = or(a, -a)") == (True, ["a", "b"])
    assert outermost("output(g)\ng = or(x, h)\nh = forall(x, y; k)\nk = or(x, y)") == (True, ["x"])
    assert outermost("exists(x)\noutput(g)\ng = forall(x; x)") == (True, ["x"])
    assert outermost("forall(u)\noutput(g)\ng = and(u)\ndead = or(z)") == (False, ["u"])
    assert "z" in read_bytes(b"output(g)\ng = and(z, -z)").warnings[0]


WORDS = [
    "a",
    "b",
    "1",
    "g",
    "and",
    "OR",
    "xor",
    "ite",
    "exists",
    "Forall",
    "free",
    "output",
    "é",
    "x-y",
    "a.b",
]
PIECES = st.sampled_from([*WORDS, "(", ")", ",", ";", "=", "-", " ", " ", "\t", "#"])
LINES = ["h = and(a, -b)", "h = exists(a, b; -g)", "forall(a, b)", "output(-g)", "h=ite(a b 1)", "free()"]


@st.composite
def damaged_lines(draw):
    line = draw(st.sampled_from(LINES))
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(line)))
        line = line[:at] + draw(PIECES) + line[at + draw(st.sampled_from([0, 0, 1, 3, 6])) :]
    return line


@settings(max_examples=1000, derandomize=True, deadline=None)
@given(damaged_lines())
def test_the_scanner_and_the_grammar_agree(line):
    results = []
    for scan in (True, False):
        try:
            results.append(shape(read_qcir(f"{line}\ng = or(a, b)\nk = and(h)\noutput(k)\n".encode(), scan)))
        except Refusal as refusal:
            results.append(refusal.args)
    assert results[0] == results[1]


def test_names_with_a_stem_and_a_number_stay_apart():
    names = [stem + number for stem in ["", *"abcdefghijk", "a0"] for number in ["1", "001", "10", "9" * 12]]
    names += ["0", "a", "1a"]
    text = f"forall({', '.join(names)})\noutput(g)\ng = and({', '.join(reversed(names))})"
    dag, [block], root = read_bytes(text.encode()).formula
    assert [dag.names[v] for v in block.variables] == names
    assert dag.inputs(root) == block.variables
