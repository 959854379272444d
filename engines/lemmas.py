"""Moves lemmas from one engine to another on the same formula: in another process, or after a restart.

A lemma is a gate over the outermost block under which that block's owner loses. Both engines must run on
`isolated` copies of one formula, so that their variables have the same numbers.
"""

import pickle

from circuit.dag import Dag
from engines.contract import IncrementalEngine

KEPT_AT_RESTART = 0.125  # of the edges in all lemmas


def pack(dag: Dag, gates: list[int]) -> bytes:
    own, variables = Dag(), dict[int, int]()
    roots = own.adopt(dag, gates, variables)
    own.names.clear()
    return pickle.dumps((own, roots, {ours: theirs for theirs, ours in variables.items()}))


def teach(engine: object, lemmas: bytes) -> None:
    if lemmas and isinstance(engine, IncrementalEngine):
        dag, roots, variables = pickle.loads(lemmas)
        engine.learn(engine.formula.dag.adopt(dag, roots, variables))


def latest(dag: Dag, gates: list[int], edges: float) -> list[int]:
    """The last of the gates: about as many as have that many edges together."""
    while gates and dag.size(gates) > edges:
        gates = gates[(len(gates) + 1) // 2 :]
    return gates


def worth_keeping(engine: object) -> bytes:
    """What an engine takes with it when it starts again in a new DAG. All else is garbage."""
    if not isinstance(engine, IncrementalEngine):
        return b""
    dag, gates = engine.formula.dag, engine.lemmas()
    recent = latest(dag, gates, 1000 + KEPT_AT_RESTART * dag.size(gates))
    return pack(dag, recent) if recent else b""
