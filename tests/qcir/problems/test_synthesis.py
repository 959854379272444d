import json
import pickle
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest

import qcir
from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.settings import Settings
from qcir.cli.main import main
from qcir.formats.aiger import read_aiger
from qcir.job import Job
from qcir.problems.estimate import estimate
from qcir.problems.exact import find_circuit
from qcir.problems.specification import Specification, read_specification, read_tables
from qcir.problems.synthesis import EXCLUSIVE_OR, Synthesis
from qcir.running import Stopped
from tests.formulas import seeds
from tests.qcir.problems.winning import win

SIGNALS = (0, 0xAA, 0xCC, 0xF0)


def gates_on(a, b, basis):
    return (a & b, a & ~b, ~a & b, a | b, a ^ b)[: 5 if basis == "all" else 4]


@cache
def circuits(size, basis):
    """Each circuit of three inputs and at most that size: its functions, up to negation, and their depths."""
    if not size:
        return {frozenset((table, 0) for table in SIGNALS)}
    return {
        known | {(gate, 1 + max(deep_a, deep_b))}
        for known in circuits(size - 1, basis)
        for (a, deep_a), (b, deep_b) in combinations(known, 2)
        for gate in gates_on(a, b, basis)
    }


def suffices(signals, specification):
    pairs = zip(specification.tables, specification.cares, strict=True)
    return all(any(table in (f & care, ~f & care) for f in signals) for table, care in pairs)


def smallest(specification, basis="all", least_depth=False):
    return find_circuit(
        lambda _: None, specification, basis, least_depth, Job("expansion", Settings(Want.MOVE))
    )[0]


@pytest.mark.parametrize("basis", ["all", "aig"])
@pytest.mark.parametrize("least_depth", [False, True])
def test_sizes_and_depths_agree_with_exhaustive_search(basis, least_depth):
    known = sorted(map(sorted, circuits(3, basis)))
    for rng in seeds(20):
        functions = [table for table, _ in rng.choice(known)]
        tables = [
            rng.choice(functions + functions[4:] * 3) ^ rng.choice([0, 0xFF])
            for _ in range(rng.randint(1, 3))
        ]
        free = [rng.choice([0, 1, rng.randrange(256) & rng.randrange(256)]) for _ in tables]
        specification = Specification(3, [t & ~f for t, f in zip(tables, free, strict=True)], free)
        chain = smallest(specification, basis, least_depth)
        assert specification.is_met_by(chain.tables())
        assert basis == "all" or all(gate.operation != EXCLUSIVE_OR for gate in chain.gates)
        depth, reached = 0, set(SIGNALS)
        while not suffices(reached, specification):
            reached |= {gate for a, b in combinations(reached, 2) for gate in gates_on(a, b, basis)}
            depth += 1
        assert chain.depth == depth or not least_depth
        limit = depth if least_depth else 99
        for size in range(min(len(chain.gates), 3) + 1):
            shallow = ([f for f, deep in each if deep <= limit] for each in circuits(size, basis))
            assert any(suffices(each, specification) for each in shallow) == (size == len(chain.gates))


def test_less_depth_may_take_more_gates():
    specification = read_tables(["8000", "8888", "8080"])
    fewest, shallowest = smallest(specification), smallest(specification, least_depth=True)
    assert (len(fewest.gates), fewest.depth, len(shallowest.gates), shallowest.depth) == (3, 3, 4, 2)


def test_estimates_meet_their_tables():
    for rng in seeds(60):
        inputs, has_xor = rng.randrange(8), rng.random() < 0.5
        free = [rng.choice([0, rng.getrandbits(1 << inputs)]) for _ in range(rng.randint(1, 3))]
        specification = Specification(inputs, [rng.getrandbits(1 << inputs) & ~rows for rows in free], free)
        for chain in estimate(specification, has_xor, rng.randrange(9)):
            assert specification.is_met_by(chain.tables()) and str(chain)
            assert has_xor or all(gate.operation != EXCLUSIVE_OR for gate in chain.gates)


@pytest.mark.parametrize(("tables", "size"), [("e8", 4), ("ca", 3), ("6996", 3), ("e8 96", 5), ("0 f 5", 0)])
def test_known_sizes_and_both_printed_forms(tables, size):
    specification = read_tables(tables.split())
    chain = smallest(specification)
    assert len(chain.gates) == size
    model = read_aiger(chain.aiger(binary=True), "circuit")
    for row in range(1 << specification.inputs):
        expected = [table >> row & 1 for table in specification.tables]
        values = {f"x{i}": row >> i & 1 for i in range(specification.inputs)}
        fixed = {literal: values[name] for name, literal in model.inputs}
        assert model.dag.substitute([literal for _, literal in model.outputs], fixed) == expected
        exec(str(chain), values)
        assert [values[f"y{i}"] & 1 for i in range(len(expected))] == expected


def test_spare_gates_do_no_harm():
    synthesis = Synthesis(read_tables(["8"]), 3)
    assert synthesis.chain(win(synthesis.formula)).tables() == [8]


@pytest.mark.parametrize("tables", [[], [""], ["xyz"], ["e80"], ["e8", "8"], ["-8"], ["e_"], ["0" * 2**15]])
def test_malformed_tables_are_refused(tables):
    with pytest.raises(Unsupported, match="truth table"):
        read_tables(tables)


@pytest.fixture
def synth(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(["synth", "--jobs", "1", *line.split()]), *capfd.readouterr())


def test_binary_tables_files_and_notes(synth):
    assert synth("0b1110-000")[1].endswith("gates 2\n")
    assert "for binary, put 0b before it" in synth("1000 -o f.qcir")[2]
    assert read_tables(["0b11"]).tables == [0x0B11]
    Path("mux").write_bytes(b"\xef\xbb\xbf11011000 \r\n\r\n-1011000\r\n")
    assert synth("mux --circuit mux.v")[1].endswith("gates 3\n") and "module mux" in Path("mux.v").read_text()
    assert synth("mux --aiger mux")[0] == synth("mux --aiger o.cnf")[0] == 2
    for text, place in {"0110\n01x0\n": "2:3", "0110\n011\n": "2:1", "0110\n01\n": "2:1"}.items():
        Path("bad.truth").write_text(text)
        code, _, errors = synth("bad.truth")
        assert code == 1 and f"bad.truth:{place}" in errors


def test_a_circuit_is_a_specification_and_keeps_its_names(synth):
    Path("c.aag").write_text("aag 5 2 0 1 3\n2\n4\n11\n6 2 5\n8 3 4\n10 7 9\ni0 a\ni1 g0\no0 sum\n")
    assert synth("c.aag --aiger o.aig")[1] == "g_0 = a ^ g0\nsum = g_0\ngates 1\n"
    assert [name for name, _ in read_aiger(Path("o.aig").read_bytes(), "o").inputs] == ["a", "g0"]
    assert synth("c.aag --basis aig --least-depth")[1].endswith("depth 2\ngates 3\n")


def test_each_half_of_the_least_depth_has_evidence(synth):
    verified = json.loads(synth("96 --least-depth --verify --evidence all --json")[1])["verified"]
    assert list(verified.values()) == [True, False, True, False]
    for name in ("depth-2", "depth-1", "depth-2-gates-2", "depth-2-gates-1"):
        options = name.replace("-", " ").replace("depth", "--depth").replace("gates", "--gates")
        assert synth(f"96 {options} -o -")[1] == Path(f"all/{name}.qcir").read_text()


def test_a_limit_leaves_the_best_circuit_and_a_bound(synth, monkeypatch):
    def stopping(self, formula, number):
        if number == 3:
            raise Stopped("timeout")

    monkeypatch.setenv("QCIR_START_METHOD", "fork")
    monkeypatch.setattr("qcir.problems.tasks.Questions.win", stopping)
    code, output, errors = synth("169ae443 --timeout 1000 --aiger best.aag")
    assert code == 0 and output.endswith("gates unknown\n") and "at least 3 gates" in errors
    assert read_specification("best.aag").tables == [0x169AE443]
    with pytest.raises(TimeoutError) as stop:
        qcir.synthesize("169ae443", jobs=1)
    assert (stop.value.best.tables(), stop.value.reached) == ([0x169AE443], {"gates": 3})


def test_python_takes_numbers_lists_and_words():
    for tables in 0x96, [0x96], [0, 1, 1, 0, 1, 0, 0, 1], [[0, 1, 1, 0, 1, 0, 0, 1]], "0b10010110":
        assert qcir.synthesize(tables, jobs=1).tables() == [0x96]
    assert qcir.synthesize(8, inputs=3, jobs=1).inputs == qcir.synthesize([8, "e8"], jobs=1).inputs == 3
    a = qcir.BitVector.named("a", 2)
    chain = pickle.loads(pickle.dumps(qcir.synthesize(a + 1, jobs=1)))
    assert str(chain) == "g0 = a_0 ^ a_1\ny0 = ~a_0\ny1 = g0"
    for wrong in -1, [0, 1, 1], [], qcir.forall(a[0], a[0] | a[1]), qcir.exists(a[0], a[0] & a[1]):
        with pytest.raises(Unsupported):
            qcir.synthesize(wrong)
    with pytest.raises(TypeError, match="hex"):
        qcir.synthesize(1.5)
