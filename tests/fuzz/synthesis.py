"""Damaged results of `skolem` and `eliminate`, and damaged circuits with holes."""

import random
from functools import cache

from circuit.errors import Unsupported
from engines.settings import Settings
from qcir.checking.errors import Invalid
from qcir.checking.functions import read_eliminated, read_functions
from qcir.formats.aiger import aiger_bytes
from qcir.formats.errors import ParseError
from qcir.formats.functions import ELIMINATE, SKOLEM, Specification, specification_of
from qcir.formats.reading import read_bytes
from qcir.job import Job
from qcir.problems.elimination import check_result, synthesize
from tests.brute import Tables
from tests.relations import assert_functions

JOB = Job("cases", Settings(preprocess=False))
PREFIX = b"forall(a, b, c)\nexists(y, z)\noutput(g)\n"
RELATION = PREFIX + b"d = xor(a, y)\ne = ite(y, z, b)\nf = or(c, -z)\ng = and(d, e, f)\n"
HOLES = b"aag 6 2 2 1 2 1 1\n2\n4\n6 6 6\n8 8 1\n11\n12\n3\n10 6 2\n12 8 4\ni0 h[0]\ni1 x\nl0 any\n"


def specification(kind) -> Specification:
    return specification_of(kind, read_bytes(RELATION))


@cache
def result(kind, form):
    own = specification(kind)
    gates = synthesize(print, kind, own, JOB)[0].over(own.dag, own.inputs).outputs
    if kind == ELIMINATE and form == "qcir":
        return own.eliminated_text(*gates)
    return aiger_bytes(
        own.skolem_circuit(gates) if kind == SKOLEM else own.eliminated_circuit(*gates), form == "aig"
    )


def any_result(kind, rng: random.Random):
    return result(kind, rng.choice(["aag", "aig", "qcir"]))


def check_any_result(kind, _, data, __):
    dag, inputs, _, root = own = specification(kind)
    try:
        check_result(print, kind, own, data, JOB)
    except Invalid:
        return False
    if kind == SKOLEM:
        assert_functions(dag, inputs, root, read_functions(own, data))
    else:
        tables = Tables(dag, [root, claimed := read_eliminated(own, data)])
        assert tables.of(claimed) == tables.of(root)
    return True


def read_holes(rng, data, _):
    try:
        formula = read_bytes(data, exists=rng.choice([1, "h", "*[0],any", None])).formula
    except (ParseError, Unsupported):
        return False
    assert set(formula.dag.support([formula.root])) <= set(formula.variables())
    return True
