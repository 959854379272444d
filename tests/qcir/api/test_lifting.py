"""Formulas that were built of words are solved as words, with the same answers."""

import operator

import pytest

import qcir
from circuit.words.blast import blast
from circuit.words.semantics import ADD, EQ, EXISTS, MUL, VAR
from qcir import BitVector
from qcir.api.lifting import lifted
from qcir.terms.formula import exported
from tests.brute import truth
from tests.formulas import seeds

OPERATORS = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]
OPERATORS += [operator.and_, operator.or_, operator.xor, operator.lshift, operator.rshift]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.ge, BitVector.slt, BitVector.sge]


def random_formula(rng):
    """With slices, shadowing, quantifiers over parts of words, and quantifiers inside of words."""
    named = [BitVector.named(name, rng.choice([2, 3, 3])) for name in "uvw"]
    words, formulas = [*named, BitVector.constant(rng.randrange(8), 3)], list(qcir.variables("p"))
    for _ in range(rng.randint(4, 14)):
        (a, b), (f, g) = rng.choices(words, k=2), rng.choices(formulas[-3:], k=2)
        reshaped = [~a, -a, a[1:] if len(a) > 1 else a, qcir.concat(a, b)[:5], a.sign_extended(5), a.ashr(b)]
        words.append(rng.choice([rng.choice(OPERATORS)(a, b)] * 6 + [qcir.ite(f, a, b)] * 2 + reshaped))
        formulas.append(rng.choice(COMPARISONS)(words[-1], rng.choice(words)))
        bound = rng.choice([*named, named[0][:1], named[1][1:]])
        quantified = rng.choice([qcir.exists, qcir.forall])(bound, formulas[-1] | f)
        replaced = formulas[-1].substitute({bound: a.widened(len(bound))[: len(bound)]})
        formulas.append(
            rng.choice([f ^ formulas[-1], quantified, quantified & g, replaced, qcir.ite(a[-1], f, g)])
        )
    formula = formulas[-1] & formulas[-2]
    for word in rng.sample(named, rng.choice([0, 2, 3])):
        formula = rng.choice([qcir.exists, qcir.forall])(word, formula)
    return formula


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_random_formulas_keep_their_value_and_moves():
    count = 0
    for rng in seeds(100):
        formula = random_formula(rng)
        if (words := lifted(formula)) is None:
            continue
        count += 1
        value, result = truth(exported(formula)), qcir.solve(formula, jobs=1)
        assert truth(blast(words.problem).formula) == (value == words.owner)
        assert result.value == value
        if result.witness:
            rest = formula if formula.free_variables else formula.matrix
            for kind, variables in [] if formula.free_variables else reversed(formula.prefix[1:]):
                rest = getattr(qcir, kind)(variables, rest)
            if not (formula.free_variables and formula.prefix and formula.prefix[0][0] == "exists"):
                assert truth(exported(rest.substitute(result.witness))) == value
        assert (result.witness is not None) == (value == words.owner)
    assert count > 20


def operations(formula):
    terms, _, root = lifted(formula).problem
    nodes = (terms.nodes[term] for term in terms.cone([root]))
    return sorted((node.op, node.width) for node in nodes if node.op in (VAR, ADD, MUL, EQ, EXISTS))


def test_words_stay_whole_through_substitution_and_files():
    a, b, c = (BitVector.named(name, 32) for name in ("left", "right", "third"))
    whole = [(ADD, 32), (EQ, 1), (EXISTS, 1), (MUL, 32), (VAR, 32), (VAR, 32)]
    assert operations(qcir.forall(a, qcir.exists(b, a * b == a + b))) == whole
    assert operations(qcir.forall(a, qcir.exists(b, c == a + b).substitute({c: a * a}))) == whole
    loaded = qcir.loads(
        "(declare-const a (_ BitVec 32))(assert (forall ((a (_ BitVec 32))) (exists ((b (_ BitVec 32)))"
        " (= (bvmul a b) (bvadd a b)))))"
    )
    assert [each for each in operations(loaded) if each[0] != EXISTS] == [e for e in whole if e[0] != EXISTS]


def test_a_formula_of_single_gates_stays_one():
    a = BitVector.named("a", 2)
    assert lifted(qcir.exactly(5, qcir.variables(f"x{i}" for i in range(20))) & (a + 1 == 3)) is None


def test_a_witness_of_a_file_has_words():
    formula = qcir.loads("(declare-const n (_ BitVec 8))(assert (= (bvmul n #x03) #x01))")
    assert qcir.solve(formula, jobs=1).witness["n"] == 171
