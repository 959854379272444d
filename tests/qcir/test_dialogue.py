"""`qcir-smt`: its responses, and two real clients."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from qcir.cli.smt import main
from tests.command import ROOT
from tests.formulas import seeds
from tests.scripts import Generator

DECLARED = "(declare-const x (_ BitVec 4))(declare-const p Bool)"
FACTORS = f"""(declare-const a (_ BitVec 64))(declare-const b (_ BitVec 64))
(assert (= (bvmul ((_ zero_extend 64) a) ((_ zero_extend 64) b)) (_ bv{(2**64 - 59) * (2**63 - 25)} 128)))"""
KEYED = """module top(output ok);
  wire [3:0] key = $anyconst, in = $allconst;
  assign ok = ((in ^ key) + 4'd3 == (in ^ 4'd9) + 4'd3) && %s;
endmodule"""


@pytest.fixture
def talk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def talk(text, *flags):
        Path("script").write_text(text)
        code = main(["--jobs", "1", *flags, "script"])
        out = capsys.readouterr().out
        assert code == ("(error" in out)
        return " ".join(re.sub(r'\(error ".*"\)', "error", out).split())

    return talk


@pytest.fixture
def z3(tmp_path, monkeypatch):
    """The installed script, under z3's name."""
    path = tmp_path / "z3"
    path.write_text(f"#!{sys.executable}\nfrom qcir.cli.smt import main\nraise SystemExit(main())\n")
    path.chmod(0o755)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return str(path)


@pytest.mark.parametrize(
    ("text", "responses"),
    [
        (
            "(assert (= (bvadd x #x1) #x0))(check-sat)(get-value (x (bvnot |x|)))",
            "sat ((x #xf) ((bvnot |x|) #x0))",
        ),
        (
            "(assert (and p (= x #x3)))(check-sat)(get-model)",
            "sat ( (define-fun x () (_ BitVec 4) #x3) (define-fun p () Bool true) )",
        ),
        ("(assert (! (not (! p :named a)) :named b))(check-sat)(get-assignment)", "sat ((a false) (b true))"),
        (
            "(assert (= x #x6))(check-sat)(eval (ite (exists ((y (_ BitVec 4))) (= x (bvadd y y))) #b1 #b0))"
            "(eval (forall ((y (_ BitVec 4))) (exists ((q Bool)) (and q (bvule y x)))))",
            "sat #b1 false",
        ),
        ("(get-model)(check-sat)(assert p)(get-value (p))", "error sat error"),
        ("(assert false)(check-sat)(get-model)(get-unsat-core)", "unsat error ()"),
        ("(check-sat)(get-unsat-core)(get-proof)", "sat error unsupported"),
        (
            "(push 3)(assert false)(pop 2)(check-sat)(get-info :assertion-stack-levels)",
            "sat (:assertion-stack-levels 1)",
        ),
        ("(push 999999999999)(assert false)(pop 0)(check-sat)(pop 999999999999)(pop)", "unsat error"),
        ("(set-option :global-declarations true)(push)(declare-const q Bool)(pop)(check-sat q)", "sat"),
        ("(assert p)(reset-assertions)(get-assertions)(declare-const p Bool)(check-sat (= x #x1))", "() sat"),
        ('(set-option :print-success true)(reset)(assert p)(echo "a ""b")', 'success success error "a ""b"'),
        ("(assert (and (! p :named a) x))(assert (! (not p) :named a))(check-sat)", "error sat"),
        (
            "(set-option :produce-unsat-assumptions true)(assert (! p :named a))"
            "(check-sat-assuming ((= x #x1) (not p)))(get-unsat-core)(get-unsat-assumptions)(check-sat)",
            "unsat (a) ((not p)) sat",
        ),
        (
            "(set-option :nonsense 1)(set-option :timeout true)(get-option :random-seed)",
            "unsupported error 0",
        ),
        ("(set-logic BV)(set-logic BV)(get-info :name)(get-info :x)", 'error (:name "qcir") unsupported'),
        (") stray (exit) (check-sat)", "error error"),
        ("(check-sat)(assert (not", "sat error"),
    ],
)
def test_responses(talk, text, responses):
    assert talk(DECLARED + text) == responses


@pytest.mark.parametrize(
    "refused",
    [
        "(declare-const i Int)(assert (distinct i i))",
        "(declare-fun f (Bool) Bool)(assert (distinct (f p) (f p)))",
        "(declare-sort S 0)(assert (exists ((s S)) false))",
        "(declare-const i Int)(define-fun q () Bool (< i i))(assert q)",
    ],
)
def test_no_sat_while_an_assertion_outside_the_logic_is_in_scope(talk, refused):
    text = f"{DECLARED}(push){refused}(check-sat)(get-info :reason-unknown)(check-sat false)(pop)(check-sat)"
    assert talk(text).endswith("error unknown (:reason-unknown incomplete) unsat sat")


def test_limits(talk):
    text = f"(push){FACTORS}(check-sat)(get-info :reason-unknown)(pop)(set-option :timeout 0)(check-sat)"
    assert talk(text, "-smt2", "-t:100", "model_validate=true") == "unknown (:reason-unknown timeout) sat"
    assert talk(text, "-T:0.1") == "timeout"
    square = "(declare-const w (_ BitVec 65536))(assert (= w (bvmul w w)))(check-sat)"
    assert talk(square + "(get-info :reason-unknown)") == "unknown (:reason-unknown memout)"


def test_an_output_channel(talk):
    assert talk('(set-option :regular-output-channel "script")') == "error"
    assert talk('(set-option :regular-output-channel "out")(check-sat)') == ""
    assert Path("out").read_text() == "sat\n"


def test_random_dialogues_against_enumeration(talk):
    for rng in seeds(12):
        generator, levels, expected = Generator(rng, 2), [{}], []
        lines = list(generator.declarations)
        for number in range(14):
            if (choice := rng.random()) < 0.2:
                lines.append("(push 1)")
                levels.append(dict(levels[-1]))
            elif choice < 0.4 and len(levels) > 1:
                lines.append("(pop 1)")
                levels.pop()
            elif choice < 0.8:
                levels[-1][f"a{number}"] = formula = generator.formula(2)
                lines.append(f"(assert (! {formula.text} :named a{number}))")
            else:
                is_sat = any(generator.models(levels[-1].values()))
                asked = f"get-value ({' '.join(generator.constants)})" if is_sat else "get-unsat-core"
                lines.append(f"(check-sat)({asked})")
                expected.append((is_sat, dict(levels[-1])))
        responses = re.findall(r"(\w*sat) \(([^s]*?(?:false[^s]*?)*)\)(?= \w*sat|$)", talk("\n".join(lines)))
        for (is_sat, named), (answer, detail) in zip(expected, responses, strict=True):
            assert answer == ("sat" if is_sat else "unsat")
            if is_sat:
                rows = re.findall(
                    r"\((\w+) (?:#b)?(\w+)\)", detail.replace("true", "1").replace("false", "0")
                )
                assert all(f.value({name: int(bits, 2) for name, bits in rows}) for f in named.values())
            else:
                core = [named[name] for name in detail.split()]
                assert not any(generator.models(core))
                assert all(any(generator.models(core[:i] + core[i + 1 :])) for i in range(len(core)))


def test_each_response_comes_before_the_next_command(z3):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([z3, "-smt2", "-in"], **pipes) as process:
        for text, response in [
            ("\ufeff(declare-const é Bool)(check-sat)", "sat\n"),
            ("\r\n(assert\r\n  (or é q))", '(error "line 3 column 9: unknown name q")\n'),
            (" (assert q)", '(error "line 3 column 21: unknown name q")\n'),
        ]:
            process.stdin.write(text.encode())
            assert process.stdout.readline().decode() == response
        process.stdin.write(b"(exit)")
        assert process.wait(60) == 1


def test_pysmt(z3, monkeypatch):
    monkeypatch.setenv("PYSMT_CYTHON", "0")  # or it compiles its parser first
    smt = pytest.importorskip("pysmt.shortcuts")
    from pysmt.logics import BV

    smt.get_env().factory.add_generic_solver("qcir", [z3, "--jobs", "1"], [BV])
    x, y = (smt.Symbol(name, smt.BVType(8)) for name in ("x", "a y"))
    with smt.Solver("qcir", BV) as solver:
        solver.add_assertion(smt.ForAll([y], smt.Iff(smt.BVULT(y, smt.BV(6, 8)), smt.BVULE(y, x))))
        assert not solver.is_sat(smt.Equals(x, smt.BV(4, 8)))
        solver.reset_assertions()
        solver.add_assertion(smt.Equals(x * smt.BV(3, 8), smt.BV(1, 8)))
        assert solver.solve() and solver.get_py_value(x) == 171
        assert solver.get_py_value(x + x) == 86


@pytest.mark.skipif(not shutil.which("yosys-smtbmc"), reason="needs Yosys")
@pytest.mark.parametrize(("condition", "flags"), [("1", "-sat -write-solution key"), ("in != 2", "-unsat")])
def test_yosys(z3, tmp_path, condition, flags):
    (tmp_path / "top.v").write_text(KEYED % condition)
    commands = f"read_verilog -formal top.v; proc; qbfsat -solver z3 -assume-outputs {flags}"
    done = subprocess.run(["yosys", "-p", commands], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:]
    if "-sat" in flags.split():
        bits = re.findall(r"\[(\d)\] = ([01])", (tmp_path / "key").read_text())
        assert sum(int(bit) << int(place) for place, bit in bits) == 9


@pytest.mark.skipif("QCIR_SHARED" not in os.environ, reason="needs the public scripts")
def test_scripts_of_other_solvers(talk):
    folder = Path(os.environ["QCIR_SHARED"], "cases", "smtlib")
    for row in csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t"):
        responses = talk((folder / row["file"]).read_text()).split()
        assert [each for each in responses if each in ("sat", "unsat", "error")] == row["answers"].split()
