"""SMT-LIB scripts, beside z3, which is also given each model."""

from importlib.util import find_spec

from circuit.verdict import Want
from circuit.words import semantics as ops
from engines.registry import ENGINES
from qcir.formats.smtlib.script import read_script
from qcir.formats.smtlib.sorts import BOOL, value_text
from qcir.job import solve_script
from qcir.running import Stopped
from tests import scripts, words

NAMES = {ops.CONCAT: "concat", ops.ULT: "bvult", ops.SLT: "bvslt", ops.EQ: "="}


def as_text(problem):
    """A truth value is a word of one bit here. Shared terms are written out, since names may be rebound."""
    terms, free, root = problem
    texts = {}
    for term in terms.cone([root, *free]):
        op, width, operands, number = terms.nodes[term]
        inner = [texts[operand] for operand in operands]
        if op in (ops.CONST, ops.VAR):
            text = f"(_ bv{number} {width})" if op == ops.CONST else f"x{term}"
        elif op == ops.EXISTS:
            bound = " ".join(f"(x{v} (_ BitVec {terms.width(v)}))" for v in operands[1:])
            text = f"(exists ({bound}) (= #b1 {inner[0]}))"
        elif op == ops.ITE:
            text = "(ite (= #b1 {}) {} {})".format(*inner)
        elif op == ops.EXTRACT:
            text = f"((_ extract {number + width - 1} {number}) {inner[0]})"
        elif op == ops.SEXT:
            text = f"((_ sign_extend {width - terms.width(operands[0])}) {inner[0]})"
        else:
            text = f"({NAMES.get(op, f'bv{op}')} {' '.join(inner)})"
        texts[term] = f"(ite {text} #b1 #b0)" if op in (ops.EXISTS, ops.EQ, ops.ULT, ops.SLT) else text
    declarations = "".join(f"(declare-const x{v} (_ BitVec {terms.width(v)}))\n" for v in free)
    return f"{declarations}(assert (= #b1 {texts[root]}))\n(check-sat)\n"


def random_script(rng):
    width = rng.choice([4, 5, 6, 8, 8, 12, 16, 32])
    if rng.random() < 0.3:
        generator = scripts.Generator(rng, width)
        return scripts.script(
            generator, [generator.formula(rng.randint(2, 4)) for _ in range(rng.randint(1, 2))]
        )
    if rng.random() < 0.5:
        return as_text(words.sparse_problem(rng, width))
    widths = [rng.choice([width, width, width, width // 2, 1]) for _ in range(rng.randint(3, 8))]
    return as_text(words.random_problem(rng, widths))


def ask_z3(_, text):
    import z3

    z3.set_param("warning", False)
    solver = z3.SolverFor("BV")
    solver.from_string(text.replace("(check-sat)", ""))
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def z3_says(trial, text):
    """None if it is not installed, or takes too long."""
    try:
        return trial.supervised(ask_z3, text) if find_spec("z3") else None
    except Stopped:
        return None


def equation(name, sort, value):
    if sort == BOOL:
        return f"(assert (= {name} {str(bool(value)).lower()}))"
    return f"(assert (= {name} {value_text(value, sort)}))"


def compare(trial):
    text = random_script(trial.rng)
    script, models = read_script(text, "script"), set()
    trial.judged("z3", z3_says(trial, text))
    engines = ["auto", "auto", "bdd", *trial.rng.sample(list(ENGINES), 2)]  # the others only see gates
    for job in trial.jobs(engines, [Want.VALUE, Want.MOVE, Want.MOVE, Want.MOVE, Want.STRATEGY]):
        answer = trial.run(job, solve_script, script)
        if answer and answer.outcome.verdict.value and job.settings.want >= Want.MOVE:
            values = zip(script.constants.items(), answer.witness.values(), strict=True)
            models.add("".join(equation(name, sort, value.number) for (name, (_, sort)), value in values))
    for model in sorted(models):
        trial.confirmed("z3", z3_says(trial, text + model))
