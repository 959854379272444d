"""Scalable families of formulas: crafted ones that separate proof systems, and seeded random problems."""

from collections.abc import Callable
from random import Random

from circuit.dag import Dag
from circuit.errors import Unsupported
from circuit.formula import FALSE, Block, Formula, merged
from circuit.words.gates import add, equal, fresh


def clausal(dag: Dag, prefix: list[Block], clauses: list[list[int]]) -> Formula:
    return Formula(dag, merged(prefix), dag.and_([dag.or_(clause) for clause in clauses]))


def kbkf(size: int) -> Formula:
    """False. Kleine Büning, Karpinski and Flögel (1995): hard for Q-resolution, easy with long distances."""
    dag = Dag()
    start = dag.variable("start")
    d, e, x, f = (fresh(dag, name, size) for name in "dexf")
    prefix, clauses = [Block(True, [start])], [[start ^ 1], [start, d[0] ^ 1, e[0] ^ 1]]
    for i in range(size):
        onward = [v ^ 1 for v in (f if i == size - 1 else [d[i + 1], e[i + 1]])]
        prefix += [Block(True, [d[i], e[i]]), Block(False, [x[i]])]
        clauses += [[d[i], x[i], *onward], [e[i], x[i] ^ 1, *onward], [x[i], f[i]], [x[i] ^ 1, f[i]]]
    return clausal(dag, [*prefix, Block(True, f)], clauses)


def qparity(size: int) -> Formula:
    """False: ∃x ∀z. z differs from the parity of x. Beyersdorff, Chew and Janota (2015)."""
    dag, parity = Dag(), FALSE
    x, z = fresh(dag, "x", size), dag.variable("z")
    for variable in x:
        parity = dag.xor(parity, variable)
    return clausal(dag, [Block(True, x), Block(False, [z])], [[z, parity], [z ^ 1, parity ^ 1]])


def equality(size: int) -> Formula:
    """False: the universal player must copy x. Beyersdorff, Blinkhorn and Hinde (2019)."""
    dag = Dag()
    x, u, t = (fresh(dag, name, size) for name in "xut")
    clauses = [[x[i] ^ sign, u[i] ^ sign, t[i] ^ 1] for i in range(size) for sign in (0, 1)]
    return clausal(dag, [Block(True, x), Block(False, u), Block(True, t)], [*clauses, t])


def adder(size: int) -> Formula:
    """True: ∀ a, s ∃ b. a + b = s. The winning strategy is a subtractor."""
    dag = Dag()
    a, s, b = (fresh(dag, name, size) for name in "asb")
    return Formula(dag, [Block(False, a + s), Block(True, b)], equal(dag, add(dag, a, b), s))


def random_gate(dag: Dag, rng: Random, universal: list[int], existential: list[int]) -> int:
    """A condition that the existential player can meet in several ways, and the universal one can narrow."""
    a, b, c, d = (v ^ rng.randrange(2) for v in rng.sample(existential, 4))
    u, v = (variable ^ rng.randrange(2) for variable in rng.sample(universal, 2))
    narrowed = rng.choice([dag.and2(u, c), dag.xor(u, c), dag.ite(u, c, d), dag.and2(c, dag.xor(v, d))])
    return dag.or_([a, b, narrowed, dag.and2(u ^ 1, v) if rng.randrange(2) else FALSE])


def random_prenex(size: int, rng: Random) -> Formula:
    """Blocks ∃∀∃∀∃ of `size` + 3 variables each, over a conjunction of small random circuits."""
    dag = Dag()
    prefix = [Block(level % 2 == 0, fresh(dag, f"x{level}", size + 3)) for level in range(5)]
    owners = Formula(dag, prefix, FALSE)
    universal, existential = owners.variables(exists=False), owners.variables(exists=True)
    count = round(PRENEX_DENSITY * (size + 3))
    return Formula(
        dag, prefix, dag.and_([random_gate(dag, rng, universal, existential) for _ in range(count)])
    )


def random_tree(size: int, rng: Random) -> Formula:
    """Under an ∃ block, a lopsided tree of ∀∃ scopes, three deep, whose subtrees are joined by AND and OR."""
    dag = Dag()
    count = round(TREE_DENSITY * (size + 3))

    def branches(path: str, depth: int, universal: list[int], existential: list[int]) -> int:
        sides = [("l", depth), ("r", max(1, depth - 1))]
        return rng.choice([dag.and_, dag.or_])([scope(path + s, d, universal, existential) for s, d in sides])

    def scope(path: str, depth: int, universal: list[int], existential: list[int]) -> int:
        challenge, response = fresh(dag, f"u{path}", size + 3), fresh(dag, f"e{path}", size + 3)
        universal, existential = universal + challenge, existential + response
        parts = [random_gate(dag, rng, universal, existential) for _ in range(count)]
        if depth > 1:
            parts.append(branches(path, depth - 1, universal, existential))
        return dag.quantify(False, challenge, dag.quantify(True, response, dag.and_(parts)))

    outer = fresh(dag, "e", size + 3)
    return Formula(dag, [Block(True, outer)], branches("", 3, [], outer))


def random_clause(dag: Dag, rng: Random, variables: list[int]) -> int:
    return dag.or_([variable ^ rng.randrange(2) for variable in rng.sample(variables, 3)])


def mus(size: int, rng: Random) -> Formula:
    """Whether the first of some random clauses is in a minimal unsatisfiable subset of them."""
    dag = Dag()
    x = fresh(dag, "x", size + 3)
    chosen = fresh(dag, "chosen", round(MUS_DENSITY * len(x)))
    clauses = [dag.or2(selector ^ 1, random_clause(dag, rng, x)) for selector in chosen]

    def satisfiable(some: list[int]) -> int:
        return dag.quantify(True, x, dag.and_(some))

    needed = [dag.or2(s ^ 1, satisfiable(clauses[:i] + clauses[i + 1 :])) for i, s in enumerate(chosen)]
    return Formula(dag, [Block(True, chosen)], dag.and_([chosen[0], satisfiable(clauses) ^ 1, *needed]))


def nash(size: int, rng: Random) -> Formula:
    """Whether a random Boolean game has a pure Nash equilibrium in which just the even players win.

    A player's goal is one gate, which is read under the profile and again under that player's deviation.
    """
    dag = Dag()
    moves = [fresh(dag, f"x{player}", size + 3) for player in range(PLAYERS)]
    profile, conditions = [variable for move in moves for variable in move], []
    for player, own in enumerate(moves):
        others = [variable for variable in profile if variable not in own]
        goal = dag.and_(
            dag.or2(rng.choice(others) ^ rng.randrange(2), random_clause(dag, rng, own))
            for _ in range(round(NASH_DENSITY * len(own)))
        )
        content = dag.or2(goal, dag.quantify(False, own, goal ^ 1))
        conditions += [content, goal ^ player % 2]
    return Formula(dag, [Block(True, profile)], dag.and_(conditions))


# Conditions for each variable of a block, chosen so that both answers are common.
PRENEX_DENSITY = 5.8
TREE_DENSITY = 2.2
MUS_DENSITY = 5.0
NASH_DENSITY = 7.0
PLAYERS = 6

CRAFTED: dict[str, Callable[[int], Formula]] = {
    "kbkf": kbkf,
    "qparity": qparity,
    "equality": equality,
    "adder": adder,
}
RANDOM = {"random": random_prenex, "random-nonprenex": random_tree, "mus": mus, "nash": nash}
FAMILIES = (*CRAFTED, *RANDOM)


def generate(family: str, size: int, seed: int = 0) -> Formula:
    if family not in FAMILIES:
        raise Unsupported(f"the family is one of {', '.join(FAMILIES)}, not {family!r}")
    if size < 1:
        raise Unsupported(f"the size is at least 1, not {size}")
    return CRAFTED[family](size) if family in CRAFTED else RANDOM[family](size, Random(seed))
