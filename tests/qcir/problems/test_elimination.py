"""`qcir skolem` and `qcir eliminate` on the scheduler, and the check of what they write."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from circuit.quantifiers.traversals import free_variables
from circuit.relation import Functions
from engines.settings import Settings
from engines.skolem.cases import Cases
from qcir.checking.errors import Invalid
from qcir.cli.main import main
from qcir.formats.aiger import aiger_bytes, read_aiger
from qcir.formats.functions import ELIMINATE, SKOLEM, Specification
from qcir.job import Job, Unverified
from qcir.problems.elimination import ENGINES, check_result, synthesize
from tests.brute import Tables
from tests.command import qcir, too_hard
from tests.formulas import random_circuit, seeds
from tests.relations import assert_functions, random_relation

SAMPLES = Path(__file__).parent / "samples"
# The larger of a and b, unless they are equal.
RELATION = "forall(a, b)\nexists(m)\noutput(g)\nd = xor(a, b)\ne = or(a, b)\nf = xor(m, -e)\ng = and(d, f)\n"


def random_specification(rng, outputs=True):
    if outputs and rng.random() < 0.5:
        return Specification(*random_relation(rng)[:4])
    dag, _, root = formula = random_circuit(rng, 9, 22, quantifiers=rng.randint(0, 5))
    if not outputs:
        root = formula._replace(prefix=formula.prefix[1:]).closed()
        return Specification(dag, free_variables(dag, root), [], root)
    variables = formula.variables()
    return Specification(dag, variables[::2], variables[1::2], root)


def random_job(rng):
    settings = Settings(seed=rng.randrange(9), preprocess=rng.random() < 0.7)
    return Job(rng.choice([*ENGINES, "auto", "auto"]), settings, verify=rng.random() < 0.5)


def gates_of(kind, specification, job):
    found, _ = synthesize(print, kind, specification, job)
    return found.over(specification.dag, specification.inputs).outputs


def is_accepted(kind, specification, data):
    try:
        check_result(print, kind, specification, data, Job("auto", Settings()))
    except Invalid:
        return False
    return True


def test_functions_are_right_and_the_checker_accepts_just_the_right_ones():
    verdicts = set()
    for rng in seeds(100):
        dag, inputs, outputs, root = specification = random_specification(rng)
        gates = gates_of(SKOLEM, specification, random_job(rng))
        assert_functions(dag, inputs, root, dict(zip(outputs, gates, strict=True)))
        if gates and inputs and rng.random() < 0.7:
            gates[0] = dag.xor(gates[0], dag.and_(rng.choices(inputs, k=3)))
        try:
            assert_functions(dag, inputs, root, dict(zip(outputs, gates, strict=True)))
        except AssertionError:
            is_right = False
        else:
            is_right = True
        data = aiger_bytes(specification.skolem_circuit(gates), rng.random() < 0.5)
        assert is_accepted(SKOLEM, specification, data) == is_right
        verdicts.add(is_right)
    assert verdicts == {True, False}


def test_an_elimination_is_equivalent_and_the_checker_accepts_no_other():
    for rng in seeds(50):
        dag, inputs, _, root = specification = random_specification(rng, outputs=False)
        [gate] = gates_of(ELIMINATE, specification, random_job(rng))
        tables = Tables(dag, [root, gate])
        assert not dag.quantified(gate) and set(dag.support([gate])) <= set(inputs)
        assert tables.of(gate) == tables.of(root)
        claimed = rng.choice([gate, dag.xor(gate, dag.and_(v ^ rng.randrange(2) for v in inputs))])
        as_aiger = aiger_bytes(specification.eliminated_circuit(claimed), True)
        data = rng.choice([as_aiger, specification.eliminated_text(claimed)])
        assert is_accepted(ELIMINATE, specification, data) == (claimed == gate)


def test_a_strategy_of_the_qbf_engines_serves_if_every_input_has_an_answer():
    others = ("bdd", "repair", "learned", "cases", "cofactors", "determinize", "as-read", "defined", "unate")
    job = Job("auto", Settings(options=tuple((f"plan.relation-{row}", "0") for row in others)))
    for rng in seeds(15):
        dag, inputs, outputs, root, _ = random_relation(rng)
        possible = gates_of(
            ELIMINATE,
            Specification(dag, inputs, [], dag.quantify(True, outputs, root)),
            Job("cases", Settings()),
        )
        total = Specification(dag, inputs, outputs, dag.or2(root, possible[0] ^ 1))
        assert_functions(
            dag, inputs, total.root, dict(zip(outputs, gates_of(SKOLEM, total, job), strict=True))
        )


@pytest.mark.parametrize("kind", [SKOLEM, ELIMINATE])
@pytest.mark.parametrize("wrong", ["outputs", "domain"])
def test_verify_catches_a_wrong_engine(monkeypatch, kind, wrong):
    search = Cases.search

    def damaged(self):
        verdict = yield from search(self)
        dag, inputs, outputs, domain = verdict.evidence
        is_domain = wrong == "domain" and kind == ELIMINATE
        found = Functions(dag, inputs, [gate ^ (not is_domain) for gate in outputs], domain ^ is_domain)
        return verdict._replace(evidence=found)

    monkeypatch.setattr(Cases, "search", damaged)
    dag = random_circuit(next(seeds(1))).dag
    x, y, z = (dag.variable(name) for name in "xyz")
    root = dag.and2(dag.xor(x, y), z)
    specification = Specification(dag, [x, z], [y], root)
    if kind == ELIMINATE:
        specification = Specification(dag, [x, z], [], dag.quantify(True, [y], root))
    with pytest.raises(Unverified):
        gates_of(kind, specification, Job("cases", Settings(preprocess=False), verify=True))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r.qcir").write_text(RELATION)
    return tmp_path


def ports(path):
    circuit = read_aiger(Path(path).read_bytes(), path)
    return " ".join(name for name, _ in circuit.inputs), " ".join(name for name, _ in circuit.outputs)


@pytest.mark.parametrize(
    ("command", "text", "expected"),
    [
        ("skolem", RELATION, ("a b", "m")),
        ("eliminate", RELATION, ("a b", "result")),
        ("skolem", "free(a)\nexists(m)\noutput(g)\ng = xor(a, m)", ("a", "m")),
        ("eliminate", "free(a)\nexists(m)\noutput(g)\ng = and(a, m)", ("a", "result")),
        ("skolem", "free(a)\nforall(b)\nexists(m)\nforall(z)\noutput(g)\ng = or(a, b, m, z)", ("a b", "m")),
        ("eliminate", "exists(a, m)\nforall(b)\noutput(g)\ng = or(a, b, m)", ("a m", "result")),
        ("skolem", "p cnf 4 1\na 1 0\ne 2 0\n1 2 3 0\n", ("3 1", "2")),
        ("eliminate", "p cnf 3 2\ne 2 0\n1 2 0\n3 -2 0\n", ("1 3", "result")),
        ("skolem --exists y", "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 y\ni1 x\n", ("x", "y")),
        ("eliminate --exists y", "aag 3 2 0 1 1\n2\n4\n7\n6 2 4\ni0 y\ni1 x\n", ("y", "result")),
        ("skolem", "(declare-const a Bool)(assert (exists ((b Bool)) (xor a b)))(check-sat)", ("a", "b")),
        (
            "eliminate",
            "(declare-const a Bool)(assert (exists ((b Bool)) (and a b)))(check-sat)",
            ("a", "result"),
        ),
    ],
)
def test_which_variables_are_the_ports(folder, command, text, expected):
    Path("f").write_text(text)
    assert main([*command.split(), "f", "-o", "out.aig", "--jobs", "1", "--verify"]) == 10
    assert ports("out.aig") == expected
    assert main(["check", "f", "out.aig", *command.split()[1:]]) == 0


def test_the_answers_and_the_refusals(folder, capfd):
    def run(arguments):
        return main(arguments.split()), *capfd.readouterr()

    assert run("skolem r.qcir") == (10, (SAMPLES / "skolem-1.aag").read_text(), "")
    assert run("skolem r.qcir -o f.aag")[:2] == (10, "inputs 2\noutputs 1\ngates 0\n")
    code, text, _ = qcir("eliminate", "-", text=RELATION)
    assert code == 10 and text.startswith("#QCIR-G14\nfree(a, b)\n")
    stored, now = (SAMPLES / "skolem-1.json").read_text(), run("skolem r.qcir --json")[1]
    assert json.loads(stored) | {"member": None} == json.loads(now) | {"member": None}
    for arguments, message in [
        ("skolem r.qcir -o f.qcir", "a circuit is written as"),
        ("eliminate r.qcir -o f.qdimacs", "a circuit is written as"),
        ("eliminate r.qcir -o r.qcir", "also the input"),
    ]:
        code, _, error = run(arguments)
        assert code == 2 and message in error


def test_a_limit_leaves_no_file(folder):
    code, out, error = qcir("skolem", "-", "-o", "f.aag", "--timeout", 0.5, "--jobs", 1, text=too_hard())
    assert (code, out) == (0, "unknown\n") and "timeout" in error
    assert [path.name for path in folder.iterdir()] == ["r.qcir"]


@pytest.mark.parametrize("name", ["skolem-1.aag", "eliminate-1.aag", "eliminate-1.qcir"])
def test_stored_results_still_pass_and_later_versions_do_not(folder, capsys, name):
    assert main(["check", "r.qcir", str(SAMPLES / name)]) == 0
    Path(name).write_text((SAMPLES / name).read_text().removesuffix("1\n") + "2\n")
    assert main(["check", "r.qcir", name]) == 1
    assert "version 2" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("circuit", "message"),
    [
        ("aag 1 1 0 2 0\n2\n1\n0\ni0 a\no0 m\no1 result\n", None),
        ("aag 1 1 0 1 0\n2\n2\ni0 a\no0 m\n", "fail at -a b, where there is an answer"),
        ("aag 1 1 0 1 0\n2\n2\ni0 m\no0 m\n", "the input 'm' is no input"),
        ("aag 0 0 0 0 0\n", "no function for 'm'"),
        ("aag 0 0 0 2 0\n1\n0\no0 m\no1 m\n", "two outputs"),
        ("aag 0 0 0 1 0\n1\n", "has no name"),
    ],
)
def test_functions_from_another_tool(folder, capsys, circuit, message):
    Path("f.aag").write_text(circuit)
    assert main(["check", "r.qcir", "f.aag", "--as", "skolem"]) == (message is not None)
    assert (message or "") in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")
def test_yosys_proves_the_functions(folder):
    bits = "".join(f"(declare-const {name} (_ BitVec 4))" for name in "ab")
    Path("d.smt2").write_text(
        f"{bits}(assert (exists ((d (_ BitVec 4))) (and (= (bvadd b d) a) (bvule b a))))"
    )
    assert main(["skolem", "d.smt2", "-o", "minus.v", "--jobs", "1"]) == 10
    Path("top.v").write_text(
        "module top(input [3:0] a, b, output ok); wire [3:0] d, e = a - b; minus m(.a(a), .b(b), .d(d));\n"
        "assign ok = b > a || d == e; endmodule\n"
    )
    script = "read_verilog top.v minus.v; prep -flatten -top top; sat -verify -prove ok 1"
    subprocess.run(["yosys", "-q", "-p", script], check=True)
