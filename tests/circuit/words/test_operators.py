"""Each operator's value, folding and gates against z3's, on all operands of a few bits."""

from itertools import product

import pytest

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.words.blast import Blaster
from circuit.words.operators import OPERATORS, apply
from circuit.words.terms import Terms

z3 = pytest.importorskip("z3")
LOGICAL = {"not", "and", "or", "xor", "=>"}


def expected_term(name, indices, widths):
    """z3's reading of the operator on x0, x1, ..., as a bit-vector."""
    variables = {f"x{i}": z3.BitVec(f"x{i}", width) for i, width in enumerate(widths)}
    operands = [
        f"(= {x} #b1)" if name in LOGICAL or (name, x) == ("ite", "x0") else x for x in map(str, variables)
    ]
    head = f"(_ {name} {' '.join(map(str, indices))})" if indices else name
    text = f"({head} {' '.join(operands)})"
    if name == "bvredxor":
        text = f"(bvxor #b0 {' '.join(f'((_ extract {i} {i}) x0)' for i in range(widths[0]))})"
    if name == "bvsmulo":  # by its definition: z3's own takes one bit as unsigned
        exact = f"(bvmul ((_ sign_extend {widths[0]}) x0) ((_ sign_extend {widths[0]}) x1))"
        text = f"(distinct {exact} ((_ sign_extend {widths[0]}) (bvmul x0 x1)))"
    term = z3.parse_smt2_string(f"(assert (= {text} {text}))", decls=variables)[0].arg(0)
    return z3.If(term, z3.BitVecVal(1, 1), 0) if z3.is_bool(term) else term, list(variables.values())


def shapes(name):
    _, arity, index_count, _ = OPERATORS[name]
    for width in [1] if name in LOGICAL else [1, 2, 3, 4] if "mulo" in name else [1, 2, 3]:
        for count in [arity] if arity else [2, 3] if width < 3 and name not in ("bvxnor", "bvsub") else [2]:
            for indices in product(range(name == "repeat", width + 2), repeat=index_count):
                if name != "extract" or width > indices[0] >= indices[1]:
                    yield indices, [1, width, width] if name == "ite" else [width] * count


@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_on_all_small_operands(name):
    for indices, widths in shapes(name):
        terms, dag = Terms(), Dag()
        variables = [terms.variable(None, width) for width in widths]
        term = apply(terms, name, variables, indices)
        blaster = Blaster(terms, dag)
        reference, inputs = expected_term(name, indices, widths)
        assert terms.width(term) == reference.size()
        for values in product(*(range(1 << width) for width in widths)):
            pairs = [(x, z3.BitVecVal(value, x.size())) for x, value in zip(inputs, values, strict=True)]
            expected = z3.simplify(z3.substitute(reference, *pairs)).as_long()
            given = dict(zip(variables, values, strict=True))
            assert terms.evaluate([term], given) == [expected], (indices, widths, values)
            constants = list(map(terms.constant, values, widths))
            assert terms.value(apply(terms, name, constants, indices)) == expected
            bits = {bit: given[x] >> i & 1 for x in given for i, bit in enumerate(blaster.bits(x))}
            assert sum(bit << i for i, bit in enumerate(dag.substitute(blaster.bits(term), bits))) == expected


@pytest.mark.parametrize(
    ("name", "widths", "indices", "message"),
    [
        ("bvadd", [2, 3], [], "different widths, 2 and 3"),
        ("bvudiv", [2], [], "takes 2 operands, not 1"),
        ("and", [], [], "at least 1 operand"),
        ("ite", [2, 2, 2], [], "not a truth value"),
        ("extract", [2], [2, 0], "cannot extract bits 2 to 0"),
        ("extract", [2], [1], "takes 2 indices"),
        ("repeat", [2], [0], "at least 1"),
    ],
)
def test_operands_that_do_not_fit_are_refused(name, widths, indices, message):
    terms = Terms()
    with pytest.raises(Unsupported, match=message):
        apply(terms, name, [terms.variable(None, width) for width in widths], indices)
