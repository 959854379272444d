"""Scripts as formulas: against enumeration and z3, in every command, and when they are wrong."""

import gzip
import json
import os
from pathlib import Path

import pytest

import qcir
from circuit.verdict import Want
from engines.settings import Settings
from qcir.cli.main import main
from qcir.formats.smtlib.expressions import Scanner, spelt
from qcir.formats.smtlib.script import read_script
from qcir.job import Job, solve_script
from tests.formulas import seeds
from tests.scripts import Generator, script

BOUND = """; the least bound of all bytes below 6
(set-logic BV)
(define-sort Byte () (_ BitVec 8))
(declare-const bound Byte)
(declare-fun |is even| () Bool)
(assert (forall ((x Byte)) (= (bvult x #x06) (bvule x bound))))
(assert (= |is even| (exists ((x Byte)) (= bound (bvadd x x)))))
(check-sat)
"""
WITNESS = "V bound=#x05 0\nV -|is even| 0\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("bound.smt2").write_text(BOUND)
    return lambda *arguments: (main(list(arguments)), *capsys.readouterr())


def solved(text, want=Want.MOVE):
    answer = solve_script(print, read_script(text, "test"), Job("auto", Settings(want), verify=True))
    return answer.outcome.verdict.value, {name: v.number for name, v in (answer.witness or {}).items()}


def test_random_scripts_against_enumeration():
    answers = set()
    for rng in seeds(120):
        generator = Generator(rng, rng.randint(1, 3))
        formulas = [generator.formula(rng.randint(2, 4)) for _ in range(rng.randint(1, 2))]
        value, witness = solved(script(generator, formulas), rng.choice([Want.MOVE] * 3 + [Want.STRATEGY]))
        assert value == any(generator.models(formulas))
        assert not value or all(formula.value(witness) for formula in formulas)
        answers.add(value)
    assert answers == {True, False}


def test_random_scripts_against_z3():
    z3 = pytest.importorskip("z3")
    for rng in seeds(25):
        generator = Generator(rng, rng.choice([4, 5, 8]))
        text = script(generator, [generator.formula() for _ in range(2)])
        solver = z3.Solver()
        solver.set(rlimit=2_000_000)
        solver.from_string(text)
        assert str(solver.check()) in ("unknown", "sat" if solved(text)[0] else "unsat")


def test_text_may_be_cut_into_pieces_anywhere():
    for rng in seeds(30):
        generator = Generator(rng)
        text = script(generator, [generator.formula()])
        whole, scanner, commands = list(Scanner("").commands(text, last=True)), Scanner(""), []
        while text:
            size = rng.choice([1, 1, 2, 7, 50])
            commands += scanner.commands(text[:size])
            text = text[size:]
        assert commands == whole == list(Scanner("").commands(" ".join(map(spelt, whole)), last=True))


@pytest.mark.parametrize(
    ("opening", "closing"),
    [("(not ", ")"), ("(let ((p (xor p q))) ", ")"), ("(! ", " :a)"), ("(let ((q ", ")) (not q))")],
)
def test_depth_has_no_limit(opening, closing):
    text = f"(declare-const p Bool)(declare-const q Bool)(assert {opening * 20_000} p {closing * 20_000})"
    terms, (p, q), root = read_script(text, "test").problem
    assert [terms.evaluate([root], {p: value, q: 1}) for value in (0, 1)] == [[0], [1]]


def test_a_chain_of_definitions_makes_few_terms():
    lines = ["(define-sort W (T) T)(define-fun f0 ((x (_ BitVec 16))) (W (W (_ BitVec 16))) x)"]
    for i in range(3000):
        call = f"(f{i} (bvadd x #x0001))"
        lines.append(f"(define-fun f{i + 1} ((x (_ BitVec 16))) (_ BitVec 16) (bvand {call} {call}))")
    lines.append("(declare-const x (_ BitVec 16))(assert (= (f3000 x) (_ bv3007 16)))")
    terms, [x], root = read_script("\n".join(lines), "test").problem
    assert len(terms) < 7000 and terms.evaluate([root], {x: 7}) == [1]


def test_the_widest_constant():
    text = f"(assert (= (_ bv1{'0' * 19_000} 65536) #x{10**19_000:016384x}))"
    assert read_script(text, "test").problem.root == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(declare-const i Int)", "2:18: integers are not supported"),
        ("(declare-const m (Array Bool Bool))", "2:18: arrays are not"),
        ("(declare-fun f (Bool) Bool)", "2:16: declared functions with arguments are not"),
        ("(declare-sort S 0)", "2:2: uninterpreted sorts are not"),
        ("(assert (= (bv2nat x) 1))", "2:13: integers are not"),
        ("(assert (= x 1))", "2:14: integers are not"),
        (
            "(declare-const w (_ BitVec 1000000000))",
            "2:28: a word of 1000000000 bits is past the limit of 65536",
        ),
        ("(assert (= x ((_ repeat 999999999999) x)))", "2:14: a word of .* past the limit"),
        ("(declare-const w (_ BitVec 0))", "at least one bit"),
        ("(assert x)", r"2:9: expected Bool, not \(_ BitVec 1\)"),
        ("(assert (= x true))", r"2:14: expected \(_ BitVec 1\), not Bool"),
        ("(assert (bvult true false))", "2:16: bvult takes bit-vectors"),
        ("(assert (bvult x #b00))", "2:9: the operands of bvult have different widths"),
        ("(assert (= x ((_ extract 1 1) x)))", "cannot extract"),
        ("(assert (not ; (\n (bvlut x x)))", "3:3: unknown name bvlut; did you mean bvult"),
        ("(declare-const |x| Bool)", "2:16: x is already declared"),
        ("(assert (let ((a x) (a x)) true))", "2:22: a is bound twice"),
        ("(define-fun f ((a Bool)) Bool y)", "2:31: unknown name y"),
        ("(define-fun f ((a Bool)) Bool (f a))", "unknown name f"),
        ("(define-fun f ((a Bool)) Bool a)(assert (f x))", "2:44: expected Bool"),
        ("(assert (= x (bvredor x)))(define-fun bvredor ((a Bool)) Bool a)", "already declared"),
        ("(push 2)(pop 1)(pop 2)", "2:16: cannot pop 2 of 1"),
        ("(push)(declare-const y Bool)(pop)(assert y)", "unknown name y"),
        ("(asert true)", "2:2: unknown command asert; did you mean assert"),
        ("(assert true true)", r"expected \(assert TERM\)"),
        ("(assert true))", r"2:14: expected a command in parentheses, not \)"),
        ("(check-sat)\n (assert (not", r"3:2: the text ends .* `\)` is missing"),
        ("(assert |x))", r"the closing \|"),
    ],
)
def test_mistakes_are_located(text, message):
    with pytest.raises(qcir.ParseError, match=message):
        qcir.loads("(declare-const x (_ BitVec 1))\n" + text)


def test_solving(run):
    for options in ([], ["--verify"], ["--engine", "qcdcl"], ["--enumerate", "1"]):
        code, out, err = run("bound.smt2", "--jobs", "1", "--witness", *options)
        assert (code, err) == (10, "") and out.startswith("s cnf 1 25 ")
        assert ("V bound=#x05 -|is even| 0\n" if "1" in options else WITNESS) in out
    report = json.loads(run("--json", "--witness", "--jobs", "1", "bound.smt2")[1])
    assert json.dumps(report["witness"]) == '{"bound": 5, "is even": false}'


def test_the_content_decides(run):
    Path("packed").write_bytes(gzip.compress(BOUND.replace("\n", "\r\n").encode("utf-16")))
    assert run("packed", "--jobs", "1", "--witness")[1].endswith(WITNESS)


def test_only_the_first_check_counts_and_no_stated_status(run):
    Path("two").write_text("(set-info :status unsat)(check-sat)\n(assert false)(check-sat)")
    code, _, err = run("two", "--jobs", "1")
    assert code == 10 and "two:2:15: warning: only the first check-sat" in err
    Path("none").write_text("(assert false)")
    code, _, err = run("none", "--jobs", "1")
    assert code == 20 and "no check-sat" in err


def test_converting_keeps_the_quantifiers_in_place(run):
    for ending in ("qcir", "qdimacs", "smt2"):
        assert run("convert", "bound.smt2", "-o", f"out.{ending}")[0] == 0
        assert run(f"out.{ending}", "--jobs", "1")[0] == 10
    assert "= exists(" in Path("out.qcir").read_text() and "bound[7]" in Path("out.qcir").read_text()
    assert {"format: smt2", "variables: 25", "prenex: no"} < set(run("info", "bound.smt2")[1].splitlines())


def test_evidence_is_checked_and_replaces_no_script(run):
    for option, path in ("--certificate", "strategy.aag"), ("--proof", "proof.qrp"):
        assert run("bound.smt2", "--jobs", "1", option, path)[0] == 10
        assert run("check", "bound.smt2", path)[:2] == (0, "valid: the formula is true\n")
    Path("other.smt2").write_text(BOUND.replace("#x06", "#x07"))
    assert run("check", "other.smt2", "strategy.aag")[0] == 1
    assert run("other.smt2", "--proof", "bound.smt2")[0] == 2


def test_a_bit_and_a_constant_may_share_a_name():
    text = "(declare-const x (_ BitVec 2))(declare-const |x[0]| Bool)(assert (and |x[0]| (= x #b10)))"
    for want in (Want.MOVE, Want.STRATEGY):
        assert solved(text, want) == (True, {"x": 2, "x[0]": True})


def test_a_multiplier_past_the_limit_is_refused_at_once():
    with pytest.raises(qcir.TooLarge):
        qcir.loads("(declare-const x (_ BitVec 65536))(assert (= x (bvmul x x)))")


def test_a_campaign_finds_scripts(run):
    os.mkdir("folder")
    Path("folder/no-ending").write_text(BOUND)
    assert run("bench", "folder", "--timeout", "60", "-o", "results.jsonl")[0] == 0
    assert json.loads(Path("results.jsonl").read_text().splitlines()[0])["answer"] is True
