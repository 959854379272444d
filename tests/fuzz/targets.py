"""For each reader: valid files to start from, and what must hold however they are damaged.

A reader refuses with its own error or reads a sound formula. A checker refuses or is right.
"""

import bz2
import gzip
import lzma
import random
import tempfile
from collections.abc import Callable
from copy import deepcopy
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from circuit.formula import FALSE, Formula, merged
from circuit.quantifiers.prenex import prenex
from circuit.sat.encode import input_numbers
from circuit.verdict import Want
from engines.pipeline import decide
from engines.settings import Settings
from qcir.api.outputs import judged
from qcir.bench.results import read_records
from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.formats.aiger import read_aiger, write_aiger
from qcir.formats.answers import as_output
from qcir.formats.btor2 import read_btor2
from qcir.formats.certificate import write_certificate
from qcir.formats.decoding import plain_text
from qcir.formats.errors import ParseError
from qcir.formats.reading import read_bytes
from qcir.formats.writing import Conversion, render
from qcir.problems.specification import read_truth
from tests.brute import truth
from tests.formulas import random_circuit, random_cnf, random_prenex
from tests.fuzz.mutations import mutated
from tests.fuzz.scripts import btor2_text, hold_dialogue, smtlib_text
from tests.fuzz.sequential import check_against_each_model, sequential_evidence
from tests.fuzz.synthesis import HOLES, any_result, check_any_result, read_holes
from tests.qcir.checking.claims import with_steps

EXAMPLES = 40
ODD_QCIR = """#QCIR-G14 9\r
free(PC_0[3])
EXISTS(a.b é)
forall()
q = Forall(x, 0; -g)  # a gate before its inputs
g = ite(x, -0, h)
h = xor(PC_0[3], unbound)
h = xor(PC_0[3], unbound)
output(-top)
top = or(q a.b t -é)
t = and()
"""
EXTENDED_DIMACS = (
    "// all kinds\nc ind 1 2 0\np cnf+ 5 5\ne 1 2 0\na 3 0\nx1 -2 4 0 // odd\nk 2 1 3 -5 0\n"
    "1 -3 4 <= 2\nw 2*1 -3*-4 5*5 >= 1\n4 5 0\n"
)
ODD_QDIMACS = (
    "c a comment\np cnf 2 4\ne 1 0\ne 0\na 2000000000 0\n1 -1 0 3\n 3\t-2000000000\n0\nc more\n0\n-3 1 0"
)
MODELS = [
    b"aag 5 1 2 1 2 1 1 1 1\n2\n4 10 1\n6 9 6\n10\n8\n3\n2\n4\n7\n2\n10 8 6\n8 2 5\ni0 x\nl1 y\nj0 z\nc\nh\n",
    b"aig 5 1 2 1 2 1 1 1 1\n10 1\n9 6\n10\n8\n3\n2\n4\n7\n2\n\x03\x03\x02\x02i0 x\nl1 y\nb0 z\nc\nh\n",
]
RESULTS = (
    b'{"version": 1, "file": "f", "config": "c", "answer": true, "end": "solved", "wall": 0.5, "cpu": 0.5, '
    b'"memory": 9.0, "exit": 10, "detail": "", "command": "s", "timeout": 1.0, "memory_limit": null, '
    b'"cores": 1, "host": "h", "sha256": "0", "key": "0"}\n'
)


class Example(NamedTuple):
    data: bytes
    formula: Formula | None = None  # that the data is evidence for


def text(formula, to, **how):
    return b"".join(render(formula, to, Conversion(**how)))


def scale(rng):
    """A few files are large enough to make the readers' tables grow."""
    return 25 if rng.random() < 0.1 else 1


def qcir_file(rng):
    formula = random_circuit(rng, 5, 8 * scale(rng), quantifiers=rng.randrange(3))
    return Example(
        ODD_QCIR.encode() if rng.random() < 0.25 else text(formula, "qcir", cleansed=rng.random() < 0.3)
    )


def qdimacs_file(rng):
    if rng.random() < 0.4:
        return Example(rng.choice([ODD_QDIMACS, EXTENDED_DIMACS]).encode())
    return Example(text(random_cnf(rng, 6 * scale(rng)), "qdimacs"))


def qaiger_file(rng):
    model = read_aiger(text(random_prenex(rng, 6 * scale(rng)), "qaiger"), "example")
    return Example(write_aiger(model.dag, model.inputs, model.outputs, binary=rng.random() < 0.5))


def wrapped_file(rng):
    wrappings = [partial(gzip.compress, mtime=0), bz2.compress, partial(lzma.compress, preset=0)]
    wrappings += [
        lambda data, form=form: data.decode().encode(form) for form in ("utf-16", "utf-16-be", "utf-32")
    ]
    return Example(rng.choice(wrappings)(rng.choice([qcir_file, qdimacs_file])(rng).data))


def aiger_file(rng):
    return Example(rng.choice(MODELS)) if rng.random() < 0.6 else qaiger_file(rng)


def prenex_formula(rng):
    """Half of them have a value that rests on the order of the prefix, which checkers must respect."""
    formula, any_will_do = random_prenex(rng, 8), rng.random() < 0.5
    while not any_will_do and truth(reordered(rng, formula)) == truth(formula):
        formula = random_prenex(rng, 8)
    return formula


def certificate(rng):
    formula = prenex_formula(rng)
    verdict = decide(formula, "selection", Settings(Want.STRATEGY, preprocess=False)).verdict
    return Example(write_certificate(formula, verdict, binary=rng.random() < 0.5), formula)


def certificate_with_steps(rng):
    formula, data, _ = with_steps(rng)
    return Example(data, formula)


def proof(engine, rng):
    """The longest of a few, since most random formulas have a trivial one."""
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(3):
            formula = prenex_formula(rng) if rng.random() < 0.7 else random_circuit(rng, 5, 9, quantifiers=2)
            solved = prenex(formula).formula if engine != "split" else formula
            decide(solved, engine, Settings(preprocess=False, proof=f"{folder}/proof"))
            found.append(Example(Path(folder, "proof").read_bytes(), formula))
    return max(found, key=lambda example: len(example.data))


def refused(error):
    message = str(error)
    assert len(message) < 20_000 and message.replace("\n", "").isprintable()
    return False


def read_formula(rng, data, _):
    try:
        formula = read_bytes(data, strict=rng.random() < 0.15, lenient=rng.random() < 0.5).formula
    except ParseError as error:
        assert error.line >= 1 and error.column >= 1
        return refused(error)
    variables = formula.variables()
    assert formula.prefix == merged(formula.prefix) and len(set(variables)) == len(variables)
    again = read_bytes(text(formula, "qcir")).formula
    if len(formula.dag.support([formula.root])) <= 12 and len(again.dag.support([again.root])) <= 16:
        assert truth(again) == truth(formula)
    return True


def read_words(data, name):
    return read_btor2(plain_text(data, name), name)


def read_model(_, data, __, read=read_aiger):
    try:
        model = read(data, "model")
    except ParseError as error:
        return refused(error)
    roots = [signal.literal for signal in model.outputs + model.bad + model.constraints + model.fairness]
    roots += [latch.next for latch in model.latches] + [root for roots in model.justice for root in roots]
    assert all(0 <= root < 2 * len(model.dag) for root in roots)
    assert set(model.dag.support(roots)) <= {signal.literal for signal in model.inputs + model.latches}
    return True


def truth_file(rng):
    rows = 2 << rng.randrange(6)
    return Example("".join("".join(rng.choices("0011-", k=rows)) + "\n" for _ in range(3)).encode())


def read_truth_file(_, data, __):
    try:
        specification = read_truth(data, "f")
    except ParseError as error:
        return refused(error)
    lines = data.split()
    assert specification.tables == [int(line.replace(b"-", b"0"), 2) for line in lines]
    assert {len(line) for line in lines} == {1 << specification.inputs}
    return True


def read_results(_, data, __):
    try:
        records, length = read_records(data, "results")
    except ParseError as error:
        return refused(error)
    assert read_records(data[:length], "results") == (records, length)
    return True


def solver_output(rng):
    """With a move that wins."""
    while True:
        formula = random_prenex(rng)
        owner, block = formula.prefix[0] if formula.prefix else (True, [])
        move = {v: rng.random() < 0.5 for v in block}
        if move and truth(formula, move) == owner:
            break
    names = rng.choice([[formula.dag.names[v] for v in block], input_numbers(formula)[0]])
    lines = [f"V {'-' * (not move[v])}{name} 0\n" for v, name in zip(block, names, strict=True)]
    return Example(f"c a solver\ns cnf {int(owner)} 9 9\n{''.join(lines)}".encode(), formula)


def check_output(_, data, formula):
    try:
        output = as_output(data)
        value = output and judged(deepcopy(formula), output, None, 1, None).value()
    except Invalid as error:
        return refused(error)
    assert value in (None, truth(formula)), "a move is accepted for the wrong answer"
    return value is not None


def check_evidence(_, data, formula):
    try:
        value = check(formula, data)
    except Invalid as error:
        return refused(error)
    assert value == truth(formula), "the checker accepts evidence for the wrong answer"
    return True


def reordered(rng, formula):
    return formula._replace(prefix=merged(rng.sample(formula.prefix, len(formula.prefix))))


def requantified(rng, formula):
    blocks = (block._replace(exists=block.exists != (rng.random() < 0.3)) for block in formula.prefix)
    return formula._replace(prefix=merged(blocks))


def rewired(rng, formula):
    node = rng.choice(formula.dag.cone([formula.root]))
    if node == FALSE or not formula.is_prenex:
        return formula.negated()
    [root] = formula.dag.substitute([formula.root], {node: rng.choice([0, 1, node ^ 1])})
    return formula._replace(root=root)


def altered(rng, formula):
    """A formula that differs a little, and if possible in its value."""
    for _ in range(10):
        other = rng.choice([reordered, reordered, requantified, rewired])(rng, formula)
        if truth(other) != truth(formula):
            break
    return other


class Target(NamedTuple):
    example: Callable
    read: Callable  # returns whether the input was accepted


TARGETS = {
    "qcir": Target(qcir_file, read_formula),
    "qdimacs": Target(qdimacs_file, read_formula),
    "qaiger": Target(qaiger_file, read_formula),
    "smtlib": Target(lambda rng: Example(smtlib_text(rng)), read_formula),
    "dialogue": Target(lambda rng: Example(smtlib_text(rng)), hold_dialogue),
    "wrapped": Target(wrapped_file, read_formula),
    "aiger": Target(aiger_file, read_model),
    "btor2": Target(lambda rng: Example(btor2_text(rng)), partial(read_model, read=read_words)),
    "certificate": Target(certificate, check_evidence),
    "qcert": Target(certificate_with_steps, check_evidence),
    "qrp": Target(partial(proof, "qcdcl"), check_evidence),
    "sequent": Target(partial(proof, "split"), check_evidence),
    "ferp": Target(partial(proof, "expansion"), check_evidence),
    "sequential": Target(lambda rng: Example(sequential_evidence(rng)), check_against_each_model),
    "holes": Target(lambda _: Example(HOLES), read_holes),
    "skolem": Target(lambda rng: Example(any_result("skolem", rng)), partial(check_any_result, "skolem")),
    "eliminate": Target(
        lambda rng: Example(any_result("eliminate", rng)), partial(check_any_result, "eliminate")
    ),
    "truth": Target(truth_file, read_truth_file),
    "output": Target(solver_output, check_output),
    "results": Target(lambda _: Example(2 * RESULTS), read_results),
}


@cache
def example(name, number):
    return TARGETS[name].example(random.Random(number))


def case(name, rng):
    """A damaged file. Evidence also meets formulas that it was not made for."""
    (data, formula), (other, _) = (example(name, rng.randrange(EXAMPLES)) for _ in range(2))
    if formula is not None and rng.random() < 0.4:
        return Example(mutated(rng, data, other) if rng.random() < 0.6 else data, altered(rng, formula))
    return Example(mutated(rng, data, other), formula)
