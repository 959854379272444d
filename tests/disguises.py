"""The same prenex formula as another encoder might write it. No technique should depend on the difference.

python -m tests.disguises game.qcir disguised.qcir --seed 3 --only variables gates
"""

import argparse
import heapq
import random
from collections import defaultdict
from pathlib import Path

from circuit.dag import Dag
from circuit.formula import AND, VAR, XOR, Block, Formula, merged
from qcir.formats.reading import read_file
from qcir.formats.writing import render


def idle(formula, rng):
    """One more variable at the end of the prefix, in a block of its own, which nothing reads."""
    owner = not formula.prefix[-1].exists if formula.prefix else rng.random() < 0.5
    return formula._replace(prefix=merged([*formula.prefix, Block(owner, [formula.dag.variable("idle")])]))


def redundant(formula, rng):
    """Gates at the output that change nothing."""
    dag, _, root = formula
    x = rng.choice(formula.variables()) ^ rng.randrange(2)
    forms = [
        dag.and2(root, dag.or2(root, x)),
        dag.or2(root, dag.and2(root, x)),
        dag.or2(dag.and2(root, x), dag.and2(root, x ^ 1)),
        dag.xor(dag.xor(root, x), x),
    ]
    return formula._replace(root=rng.choice(forms))


def variables(formula, rng):
    """Shuffled within their blocks, and numbered and named anew."""
    prefix = [Block(exists, rng.sample(block, len(block))) for exists, block in formula.prefix]
    return rebuilt(formula._replace(prefix=prefix), formula.dag.cone([formula.root]))


def gates(formula, rng):
    """In a random order, in which each still comes after its inputs."""
    dag, users, missing, ready, order = formula.dag, defaultdict(list), {}, [], []
    for node in dag.cone([formula.root]):
        inputs = {literal & ~1 for literal in dag.inputs(node)}
        missing[node] = len(inputs)
        for each in inputs:
            users[each].append(node)
        if not inputs:
            ready.append((0, node))
    while ready:
        order.append(node := heapq.heappop(ready)[1])
        for user in users[node]:
            missing[user] -= 1
            if not missing[user]:
                heapq.heappush(ready, (rng.random(), user))
    return rebuilt(formula, order)


def rebuilt(formula, nodes):
    old, dag = formula.dag, Dag()
    images = {0: 0} | {v: dag.variable(str(i + 1)) for i, v in enumerate(formula.variables())}
    for node in nodes:
        if (kind := old.kind(node)) > VAR:
            inputs = [images[literal & ~1] ^ literal & 1 for literal in old.inputs(node)]
            images[node] = dag.and_(inputs) if kind == AND else (dag.xor if kind == XOR else dag.ite)(*inputs)
    prefix = [Block(exists, [images[v] for v in block]) for exists, block in formula.prefix]
    return Formula(dag, prefix, images[formula.root & ~1] ^ formula.root & 1)


DISGUISES = {disguise.__name__: disguise for disguise in (idle, redundant, variables, gates)}


def disguised(formula, rng, names=tuple(DISGUISES)):
    for name in names:
        formula = DISGUISES[name](formula, rng)
    return formula


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input")
    parser.add_argument("output", type=Path, help="written as QCIR")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=DISGUISES, default=tuple(DISGUISES))
    args = parser.parse_args()
    if not (given := read_file(args.input).formula).is_prenex:
        parser.error("the formula is not prenex")
    args.output.write_bytes(b"".join(render(disguised(given, random.Random(args.seed), args.only), "qcir")))
