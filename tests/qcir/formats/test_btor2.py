"""BTOR2 models, against Python's integers."""

import gzip
from itertools import product

import pytest

import qcir
from tests.scripts import PREDICATES, WORDS, signed

HEAD = "1 sort bitvec 1\n2 sort bitvec 3\n3 input 2 a\n4 input 2 b\n5 zero 1\n6 bad 5\n"
RENAMED = {"bvshl": "sll", "bvlshr": "srl", "bvashr": "sra", "=": "eq", "distinct": "neq"}
RENAMED |= {f"bv{name}e": f"{name}te" for name in ("ul", "ug", "sl", "sg")}
COUNTER = """; counts up from a start below 2
1 sort bitvec 1
2 sort bitvec 2
3 input 1 go
4 state 2
5 state 1 start
6 uext 2 5 1
7 init 2 4 6
8 inc 2 4
9 ite 2 -3 4 8
10 next 2 4 9
11 next 1 5 5
12 redand 1 4
13 bad 12 full ; a comment
14 uext 2 4 0 count
15 state 1 loose
16 state 1 first
17 one 1
18 init 1 16 17
19 constraint 3
20 justice 2 3 -12 lively
21 fair 15
"""


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "model").write_bytes(text if isinstance(text, bytes) else text.encode())
        return qcir.load_model(tmp_path / "model")

    return load


def test_each_operator(load):
    rows = [(f"{RENAMED.get(name, name[2:])} 2 3 4", 3, value) for name, value in WORDS.items()]
    rows += [(f"{RENAMED.get(name, name[2:])} 1 3 4", 1, value) for name, value in PREDICATES.items()]
    rows += [
        ("rol 2 3 4", 3, lambda a, b, *_: a * 9 >> 3 - b % 3),
        ("ror 2 3 4", 3, lambda a, b, *_: a * 9 >> b % 3),
        ("dec 2 -3", 3, lambda a, *_: ~a - 1),
        ("neg 2 3", 3, lambda a, *_: -a),
        ("redxor 1 3", 1, lambda a, *_: a.bit_count()),
        ("redor 1 3", 1, lambda a, *_: a > 0),
        ("slice 1 3 1 1", 1, lambda a, *_: a >> 1),
        ("concat 7 3 4", 6, lambda a, b, *_: 8 * a + b),
        ("sext 7 3 3", 6, lambda a, *_: signed(a, 3)),
        ("implies 1 -5 5", 1, lambda *_: 0),
        ("udivo 1 3 4", 1, lambda *_: 0),
        ("constd 2 -4", 3, lambda *_: 4),
        ("consth 7 2A", 6, lambda *_: 42),
        ("const 2 110", 3, lambda *_: 6),
        ("ones 2", 3, lambda *_: 7),
    ]
    lines = (f"{100 + i} {text}\n{200 + i} output {100 + i} out{i}\n" for i, (text, _, _) in enumerate(rows))
    pairs = list(product(range(8), repeat=2))
    trace = load(HEAD + "7 sort bitvec 6\n" + "".join(lines)).simulate({"a": a, "b": b} for a, b in pairs)
    for i, (text, width, value) in enumerate(rows):
        assert trace[f"out{i}"] == [
            value(a, b, signed(a, 3), signed(b, 3), 3) % 2**width for a, b in pairs
        ], text


def test_states_and_properties(load):
    for data in (COUNTER, gzip.compress(COUNTER.replace("\n", " \r\n").encode("utf-16"))):
        model = load(data)
        trace = model.simulate([{"go": True}, {"first.next": True}, {"go": True}, {}], {"start": True})
        assert (trace["count"], trace["full"]) == ([1, 2, 2, 3], [False, False, False, True])
        assert trace["first"] == [True, False, True, False]
        assert "loose" in model.inputs
        assert (len(model.justice["lively"]), len(model.constraints), len(model.fairness)) == (2, 1, 1)


def test_an_output_is_no_property(load):
    assert len(load("1 sort bitvec 1\n2 input 1\n3 output 2\n").bad) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("7 sort array 2 2", "7:8: arrays are not supported"),
        ("7 sort bitvec 99999999", "past the limit"),
        ("7 uext 2 3 99999999999", "past the limit"),
        ("6 input 1", "defined twice"),
        ("7 ad 2 3 4", "7:3: unknown keyword ad; did you mean"),
        ("7 add 2 3 8", "7:11: 8 is not the id of an earlier node"),
        ("7 add 2 3", "the line ends before"),
        ("7 add 1 3 4", "this add has width 3, and its sort 1"),
        ("7 add 2 3 5", "operands of add have different widths"),
        ("7 bad 3", "has width 3, not 1"),
        ("7 next 2 3 4", "3 is not the id of a state"),
        ("7 constd 2 8", "does not fit"),
        ("7 constd 2 -5", "does not fit"),
        ("7 const 2 012", "expected a number"),
        ("7 input 2 two names", "unexpected names"),
        ("7 state 1\n8 init 1 7 -7", "8:1: .* cycle"),
        ("7 state 1\n8 next 1 7 5\n9 next 1 7 7", "second next"),
    ],
)
def test_mistakes_are_located(load, text, message):
    with pytest.raises(qcir.ParseError, match=message):
        load(HEAD + text)
