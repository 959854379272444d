"""What SAT tools and editors do to files, and what odd names do to outputs."""

import json
from itertools import product
from operator import ge, le
from pathlib import Path

import pytest

import qcir
from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.cli import quabs
from qcir.cli.main import main
from qcir.formats import constraints
from qcir.formats.answers import values_of
from qcir.formats.errors import ParseError, as_token
from qcir.formats.reading import read_bytes, read_file
from qcir.formats.writing import Conversion, render
from tests.formulas import random_circuit, random_cnf, seeds

SAMPLES = Path(__file__).parents[1] / "checking" / "samples"
ODD_NAMES = ["x", "-x", "x ", " x", "x y", "x\nr UNSAT", "x\\nr UNSAT", "x\\x20", "x=1", "x\r", "x\u2028"]


def random_line(rng):
    """Its text, and a test of the set of true literals."""
    literals = [rng.choice([1, -1]) * rng.randint(1, 5) for _ in range(rng.randint(1, 6))]
    kind, bound = rng.choice("xk+wc"), rng.randint(-1, 6)
    weights = [rng.randint(-3, 5) if kind == "w" else 1 for _ in literals]
    listed, (sign, compare) = " ".join(map(str, literals)), rng.choice([("<=", le), (">=", ge)])
    terms = " ".join(f"{weight}*{literal}" for weight, literal in zip(weights, literals, strict=True))
    text, holds = {
        "x": (f"x{rng.choice(['', ' '])}{listed} 0", lambda total: total % 2 == 1),
        "k": (f"k {bound} {listed} 0", lambda total: total >= bound),
        "+": (f"{listed} {sign} {bound}", lambda total: compare(total, bound)),
        "w": (f"w {terms} {sign} {bound}", lambda total: compare(total, bound)),
        "c": (f"{listed} 0", bool),
    }[kind]
    text += rng.choice(["", " ", " // 1 <= 0", "//"])
    return text, lambda true: holds(sum(w for w, x in zip(weights, literals, strict=True) if x in true))


@pytest.mark.parametrize("largest", [-1, 64])
def test_constraints_mean_what_they_say(monkeypatch, largest):
    monkeypatch.setattr(constraints, "LARGEST_COUNTER", largest)
    for rng in seeds(150):
        lines = [random_line(rng) for _ in range(rng.randint(1, 2))]
        header = f"// made up\np {rng.choice(['cnf', 'cnf+', 'knf'])} 5 {len(lines)}\n"
        dag, _, root = read_bytes((header + "\n".join(text for text, _ in lines)).encode()).formula
        for true in product(*((n, -n) for n in range(1, 6))):
            values = {variable: int(int(name) in true) for variable, name in dag.names.items()}
            assert dag.substitute([root], values) == [all(holds(true) for _, holds in lines)]


@pytest.mark.parametrize(
    "line", ["x1 2", "x 1 0 2 0", "k 1 2", "1 2 < 1", "1 0 <= 1", "w 1 2 <= 1", "x9999999999 0"]
)
def test_a_malformed_constraint_is_refused(line):
    with pytest.raises(ParseError, match=":2:"):
        read_bytes(f"p cnf 2 1\n{line}\n".encode(), lenient=True)


def test_a_constraint_is_no_clause_for_a_proof_to_cite():
    source = read_bytes(b"p cnf+ 2 2\n1 2 >= 2\n1 0\n")
    with pytest.raises(Invalid):
        check(source.formula, b"p qrp 2 2\n1 -1 -2 0 0\n2 1 0 0\n3 0 1 2 0\nr UNSAT\n", source.written)
    with pytest.raises(ParseError, match="XOR or cardinality"):
        read_bytes(b"p cnf 2 1\nx1 2 0\n", strict=True)


@pytest.mark.parametrize("lenient", [False, True])
@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("p cnf 1 2\n1\n-1\n", 2),
        ("p cnf 2 3\n2 0\n1\nc why\n-1 0\n", 3),
        ("p cnf 2 0\n1\n-1", 2),
        ("p cnf 2 2\ne 1 2\n1 0\n-1 0\n", 2),
        ("p cnf 2 2\ne 1 2\n-1\n1\n", 2),
        ("p cnf 2 2\n1\nx1 2 0\n", 2),
    ],
)
def test_lines_without_their_zero_are_never_joined(text, line, lenient):
    with pytest.raises(ParseError, match=f":{line}:1: this (line|block) does not end with 0") as error:
        read_bytes(text.encode(), lenient=lenient)
    assert "cut off" not in str(error.value)


def test_a_clause_may_still_take_several_lines():
    assert read_bytes(b"p cnf 2 2\n1\n2 0\n-1\n0\n").gates == 2
    assert read_bytes(b"p cnf 2 3\n1 2\n0\n-1\n0\n", lenient=True).warnings


@pytest.mark.parametrize(
    ("comments", "count"),
    [
        ("c ind 1 0\nc ind 3 1 0", 4),
        (" c p show 2 1 0 ", 3),
        ("c p show 0", 1),
        ("c ind is short for independent\nc not c ind 1 0", 9),
    ],
)
def test_moves_are_counted_over_the_projection(tmp_path, capfd, comments, count):
    (path := tmp_path / "f").write_text(f"p cnf 4 2\n{comments}\n1 2 0\n3 4 0\n")
    assert main(["--enumerate", "--json", str(path)]) == 10
    assert len(json.loads(capfd.readouterr().out)["moves"]) == qcir.count_moves(qcir.load(path)) == count


def test_a_projection_on_an_inner_variable_is_refused(tmp_path, capfd):
    (path := tmp_path / "f").write_text("c ind 2 0\np cnf 2 1\na 1 0\ne 2 0\n1 2 0\n")
    assert main([str(path)]) == 10 and main(["--enumerate", str(path)]) == 2
    assert "names 2, which is not in the outermost block" in capfd.readouterr().err


@pytest.mark.parametrize(
    "proof",
    [
        b"1 0\n0",
        b"c x\r\n1 2 0 \r\nd 1 0\r\n",
        b"9 1 0 2 3 0\n9 d 2 0\n",
        b"a\x02\x05\0d\x02\0a\0",
        b"a\x02\0a\0",
    ],
)
def test_a_clausal_proof_is_named(proof):
    with pytest.raises(Invalid, match="DRAT"):
        check(read_bytes(b"p cnf 1 1\n1 0\n").formula, proof)


@pytest.mark.parametrize("end", [b"\n", b" \t\n", b"\r\n", b" \r", b"\n \n"])
@pytest.mark.parametrize(
    ("formula", "evidence"),
    [
        ("nested.qcir", "nested.sequent"),
        ("clauses.qdimacs", "clauses.qrp"),
        ("parity.qdimacs", "parity.ferp"),
        ("steps.qcir", "steps.qcert"),
        ("named.qcir", "named.aag"),
    ],
)
def test_evidence_may_end_its_lines_in_any_way(formula, evidence, end):
    data = (SAMPLES / evidence).read_bytes()
    changed = data.replace(b"\n", end)
    values = {
        check(read_file(str(SAMPLES / formula)).formula, each) for each in (data, changed, changed.rstrip())
    }
    assert len(values) == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("end", [" \t\n", "\r"])
def test_a_result_of_eliminate_keeps_its_mark(tmp_path, end, encoding):
    formula, result = str(tmp_path / "f"), tmp_path / "result.aag"
    Path(formula).write_text("exists(a, b)\nforall(c)\noutput(g)\ng = or(a, b, c)\n")
    assert main(["eliminate", formula, "-o", str(result), "--jobs", "1"]) == 10
    result.write_bytes(result.read_text().replace("\n", end).encode(encoding))
    assert main(["check", formula, str(result), "--jobs", "1"]) == 0


def test_odd_names_survive_and_stay_apart(tmp_path, capfd):
    formula, path, proof = (
        qcir.all_of(qcir.variables(ODD_NAMES)),
        str(tmp_path / "f.aag"),
        str(tmp_path / "p"),
    )
    qcir.dump(formula, path)
    assert set(qcir.solve(qcir.load(path)).witness) == set(ODD_NAMES)
    assert main([path, "--engine", "split", "--proof", proof, "--verify"]) == 10
    capfd.readouterr()
    assert quabs.main(["--num-variables", "9", "--partial-assignment", "--use-partial-deref", path]) == 10
    move, answer = capfd.readouterr().out.splitlines()
    assert answer == "r SAT" and sorted(move.split()[1:-1]) == sorted({*map(as_token, ODD_NAMES)})
    assert len(move.split()) == len(ODD_NAMES) + 2 and " -" not in move
    assert values_of(move.split()[1:-1], ODD_NAMES) == dict.fromkeys(ODD_NAMES, True)
    assert values_of(["-x", "-\\x2dx"], ODD_NAMES) == {"x": False, "-x": False}


def test_a_line_end_in_an_smtlib_name_starts_no_line(tmp_path, capfd):
    name = "|a\ns cnf 0|"
    (path := tmp_path / "f").write_text(f"(declare-const {name} Bool)(assert {name})(check-sat)")
    assert main(["--witness", str(path)]) == 10
    assert len(capfd.readouterr().out.splitlines()) == 2


@pytest.mark.parametrize("command", [["synth"], ["prove", "--property", "other"]])
def test_a_line_end_in_a_symbol_starts_no_line(tmp_path, capfd, command):
    (path := tmp_path / "f").write_text("aag 1 1 0 1 0\n2\n3\ni0 a\\x0agates 9\no0 b\\x0agates 9\n")
    main([*command, "--jobs", "1", str(path)])
    shown = "".join(capfd.readouterr())
    assert "b\\ngates 9" in shown and "\ngates 9" not in shown


def test_a_writer_warns_exactly_if_strict_refuses_its_text():
    outcomes = set()
    for rng in seeds(200):
        formula = random_cnf(rng, 5) if rng.random() < 0.4 else random_circuit(rng, 4, 6, rng.randint(0, 2))
        if rng.random() < 0.3 and formula.dag.names:
            formula.dag.names[rng.choice(list(formula.dag.names))] = rng.choice(["a[1]", "a b", "é"])
        to, warnings = rng.choice(["qcir", "qdimacs"]), []
        how = Conversion(
            dual=rng.random() < 0.3,
            preprocess=rng.random() < 0.2,
            cleansed=to == "qcir" and rng.random() < 0.3,
        )
        departures = read_bytes(b"".join(render(formula, to, how, warn=warnings.append))).departures
        assert bool(departures) == bool(warnings), (departures, warnings)
        outcomes.add((to, bool(warnings)))
    assert len(outcomes) == 4
