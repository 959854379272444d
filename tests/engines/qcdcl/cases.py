"""Formulas and settings for the tests of `qcdcl`."""

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import Block, Formula, merged
from circuit.verdict import Verdict
from engines.contract import Engine
from engines.qcdcl.engine import Qcdcl
from engines.settings import Settings
from tests.brute import truth
from tests.formulas import random_circuit, random_prefix, random_prenex


class BruteOracle(Engine):
    def search(self):
        yield 1
        return Verdict(truth(self.formula))


def brute_oracle(formula, engine):
    return BruteOracle(formula, Settings())


def settings_of(want=0, **options):
    named = tuple((f"qcdcl.{name.replace('_', '-')}", value) for name, value in options.items())
    return Settings(want=want, options=named)


def random_engine(rng, formula, want, proof=None, oracle=brute_oracle):
    """Under a random combination of options, of those that are not refused."""
    while True:
        options = tuple(
            (option.name, rng.choice(option.choices or ("0", "1", "3")))
            for option in Qcdcl.OPTIONS
            if rng.random() < 0.7
        )
        settings = Settings(
            want=want,
            seed=rng.randrange(3),
            options=options,
            encoding=rng.choice([None, "tseitin", "pg"]),
            aux=rng.choice([None, "inner", "early"]),
            proof=proof,
            oracle=oracle,
        )
        try:
            return Qcdcl(formula, settings)
        except Unsupported:
            continue


def tight_cnf(rng, variables=14):
    """Many blocks and wide clauses, so that the search has to learn for both players."""
    dag = Dag()
    inputs = [dag.variable(str(i + 1)) for i in range(variables)]
    prefix = random_prefix(rng, inputs, rng.randint(2, 7))
    if not prefix[-1].exists:
        prefix = [Block(not exists, group) for exists, group in prefix]
    own, other = (Formula(dag, prefix, 1).variables(exists) for exists in (True, False))
    width = rng.choice([2, 2, 3])
    clauses = [
        rng.sample(own, min(width, len(own))) + rng.sample(other, min(rng.choice([1, 1, 2]), len(other)))
        for _ in range(rng.randint(len(own), 2 * (width - 1) * len(own) + variables // 2))
    ]
    return Formula(dag, prefix, dag.and_([dag.or_([v ^ rng.randrange(2) for v in c]) for c in clauses]))


def random_case(rng):
    kind = rng.random()
    if kind < 0.4:
        return tight_cnf(rng)
    return random_circuit(rng, 12, 40) if kind < 0.7 else random_prenex(rng)


def kbkf(t):
    """The false formulas of Kleine Büning, Karpinski and Flögel."""
    dag = Dag()
    d, e, x, f = ([dag.variable() for _ in range(t + 1)] for _ in range(4))
    prefix = [Block(True, [d[0]])]
    clauses = [[d[0] ^ 1], [d[0], d[1] ^ 1, e[1] ^ 1]]
    for j in range(1, t + 1):
        prefix += [Block(True, [d[j], e[j]]), Block(False, [x[j]])]
        rest = [v ^ 1 for v in ([d[j + 1], e[j + 1]] if j < t else f[1:])]
        clauses += [[d[j], x[j] ^ 1, *rest], [e[j], x[j], *rest], [x[j], f[j]], [x[j] ^ 1, f[j]]]
    return Formula(dag, merged([*prefix, Block(True, f[1:])]), dag.and_(map(dag.or_, clauses)))


def qparity(n):
    dag = Dag()
    xs, y, parity = [dag.variable() for _ in range(n)], dag.variable(), 0
    for x in xs:
        parity = dag.xor(parity, x)
    return Formula(dag, [Block(True, xs), Block(False, [y])], dag.xor(parity, y))
