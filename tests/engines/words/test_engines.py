"""The engines on words against enumeration."""

import operator
from functools import reduce
from itertools import pairwise

import pytest

from circuit.formula import TRUE
from circuit.steps import completed
from circuit.verdict import Want
from circuit.words import semantics as ops
from circuit.words.problem import WordProblem
from circuit.words.simplify import simplifying
from circuit.words.terms import Terms
from engines.settings import Settings
from engines.words.diagrams import Diagrams
from engines.words.instantiation import Instantiation
from engines.words.lemmas import facts, relation
from engines.words.narrowing import Narrowing
from qcir.formats.smtlib.script import read_script
from tests.formulas import seeds
from tests.words import check_verdict, is_satisfiable, random_problem


def random_settings(random):
    options = {
        "instantiation.with": random.choice(["terms", "terms", "values"]),
        "instantiation.abstract": random.choice(["all", "all", "wide", "none"]),
    }
    return Settings(Want.MOVE, random.randrange(100), tuple(options.items()))


@pytest.mark.parametrize(("engine", "count"), [(Instantiation, 400), (Diagrams, 100), (Narrowing, 100)])
def test_random_problems(engine, count):
    decided = 0
    for random in seeds(count):
        problem = random_problem(random)
        verdict = engine(problem, random_settings(random)).run()
        if verdict.value is not None or engine is not Narrowing:
            check_verdict(problem, verdict)
            decided += 1
    assert decided > 5


def test_wider_problems_against_z3():
    z3, compared = pytest.importorskip("z3"), 0
    for random in seeds(40):
        problem = random_problem(random, [random.choice([6, 9])] * random.randint(2, 4))
        smaller, back = completed(simplifying(problem))
        verdict = Instantiation(smaller, random_settings(random)).run(50_000)
        if verdict.value is None:
            continue
        solver, translated = z3.SolverFor("BV"), in_z3(z3, problem.terms, [problem.root, *problem.free])
        solver.set("rlimit", 200_000)
        solver.add(translated[problem.root] == 1)
        solver.add([translated[x] == value for x, value in (back(verdict).evidence or {}).items()])
        if (answer := solver.check()) != z3.unknown:
            assert verdict.value == (answer == z3.sat)
            compared += 1
    assert compared > 20


def in_z3(z3, terms, roots):
    def bit(formula):
        return z3.If(formula, z3.BitVecVal(1, 1), 0)

    binary = {
        ops.AND: operator.and_,
        ops.XOR: operator.xor,
        ops.ADD: operator.add,
        ops.MUL: operator.mul,
        ops.UDIV: z3.UDiv,
        ops.UREM: z3.URem,
        ops.CONCAT: z3.Concat,
        ops.SHL: operator.lshift,
        ops.LSHR: z3.LShR,
        ops.ASHR: operator.rshift,
    }
    others = {
        ops.CONST: lambda node: z3.BitVecVal(node.number, node.width),
        ops.VAR: lambda node: z3.BitVec(f"x{node.number}", node.width),
        ops.NOT: lambda _, a: ~a,
        ops.NEG: lambda _, a: -a,
        ops.EQ: lambda _, a, b: bit(a == b),
        ops.ULT: lambda _, a, b: bit(z3.ULT(a, b)),
        ops.SLT: lambda _, a, b: bit(a < b),
        ops.ITE: lambda _, condition, a, b: z3.If(condition == 1, a, b),
        ops.EXTRACT: lambda node, a: z3.Extract(node.number + node.width - 1, node.number, a),
        ops.SEXT: lambda node, a: z3.SignExt(node.width - a.size(), a),
        ops.EXISTS: lambda _, body, *variables: bit(z3.Exists(list(variables), body == 1)),
    }
    found = {}
    for term in terms.cone(roots):
        node = terms.nodes[term]
        operands = [found[operand] for operand in node.operands]
        found[term] = (
            reduce(binary[node.op], operands) if node.op in binary else others[node.op](node, *operands)
        )
    return found


@pytest.mark.parametrize(
    ("variables", "body"),
    [
        ("x", "(= (bvadd (bvand x a) (bvor x a)) b)"),
        ("x", "(= (bvmul x x) (bvadd (bvmul a a) (bvmul #x00000002 a b) (bvmul b b)))"),
        ("x", "(and (bvsge x a) (bvsge x b) (or (= x a) (= x b)))"),
        ("x", "(and (bvuge x a) (forall ((y Word)) (=> (bvuge y a) (bvuge y x))))"),
        ("x y", "(and (= (bvmul x y) (bvmul a b)) (= (bvadd x y) (bvadd a b)))"),
    ],
)
def test_terms_prove_what_values_cannot(variables, body):
    bound = " ".join(f"({name} Word)" for name in variables.split())
    text = (
        f"(define-sort Word () (_ BitVec 32))(assert (forall ((a Word) (b Word)) (exists ({bound}) {body})))"
    )
    problem = read_script(text + "(check-sat)", "test").problem
    assert Instantiation(problem, Settings()).run(300_000).value is True
    assert (
        Instantiation(problem, Settings(options=(("instantiation.with", "values"),))).run(50_000).value
        is None
    )


def test_an_instance_has_no_variable_of_an_inner_quantifier():
    text = """(define-sort Word () (_ BitVec 3))
        (assert (forall ((a Word)) (exists ((x Word)) (forall ((y (_ BitVec 1)))
          (let ((t (concat ((_ extract 1 0) a) y))) (and (bvuge t x) (bvsge t x)))))))(check-sat)"""
    problem = read_script(text, "test").problem
    for seed in range(20):
        check_verdict(problem, Instantiation(problem, Settings(seed=seed)).run())


def test_a_divider_that_does_not_matter_is_never_built():
    terms = Terms()
    a, b, c = (terms.variable(name, 512) for name in "abc")
    quotients = [terms.apply(ops.UDIV, x, c) for x in (b, a)]
    root = terms.and_([terms.apply(ops.ULT, a, b), terms.apply(ops.ULT, *quotients)])
    engine = Instantiation(WordProblem(terms, (a, b, c), root), Settings())
    assert engine.run().value is False
    assert engine.statistics["exact operators"] == 0


def test_a_nest_of_any_depth_is_refused_without_recursion():
    terms = Terms()
    variables = [terms.variable(None, 2) for _ in range(1200)]
    root = TRUE
    for inner, outer in pairwise(variables):
        root = terms.not_(
            terms.quantify(True, [inner], terms.apply(ops.XOR, root, terms.apply(ops.ULT, inner, outer)))
        )
    problem = WordProblem(terms, (variables[-1],), root)
    verdict = Instantiation(problem, Settings()).run(200_000)
    assert verdict.value in (None, Diagrams(problem, Settings()).run().value)


@pytest.mark.parametrize("op", [ops.MUL, ops.UDIV, ops.UREM])
def test_lemmas_hold_for_all_small_operands(op):
    for width in (1, 2, 3, 4):
        terms = Terms()
        variables = [terms.variable(None, width) for _ in range(4 if width < 4 else 2)]
        first, second = terms.apply(op, *variables[:2]), terms.apply(op, *variables[-2:])
        lemmas = [*facts(terms, first, first), relation(terms, (first, first), (second, second))]
        assert not is_satisfiable(WordProblem(terms, tuple(variables), terms.not_(terms.and_(lemmas))))
