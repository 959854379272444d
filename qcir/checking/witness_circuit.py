"""Checks a witness circuit: it simulates the model, and its property is inductive.

The five conditions, and the ways to say which inputs and latches the two circuits share, are Certifaiger's
(Froleyks, Yu, Biere and Heljanko).
"""

import re

from circuit.dag import Dag
from qcir.checking.errors import Invalid
from qcir.checking.frames import Frame, all_equal, check_inductive, require
from qcir.formats.aiger import Aiger, Numbering

MAPPING = re.compile(r"^MAPPING[ \t]+([0-9]{1,9})\s", re.MULTILINE)
SYMBOL = re.compile(r"=\s*([0-9]{1,10})(?:\s.*)?", re.DOTALL)


def shared_variables(model: Aiger, numbering: Numbering, witness: Aiger, own: Numbering) -> dict[int, int]:
    """For inputs and latches of the witness, the model's literals that they stand for."""
    pairs: list[tuple[int | None, int | None]] = []
    if listed := MAPPING.search(witness.comment):
        words = witness.comment[listed.end() :].split()[: 2 * int(listed[1])]
        if len(words) < 2 * int(listed[1]) or not all(re.fullmatch("[0-9]{1,10}", word) for word in words):
            raise Invalid(f"expected {listed[1]} pairs of literals after MAPPING")
        pairs += [(own(int(a)), numbering(int(b))) for a, b in zip(words[::2], words[1::2], strict=True)]
    else:
        names = [each.name for each in witness.inputs] + [each.name for each in witness.latches]
        symbols = zip(witness.variables, (SYMBOL.fullmatch(name or "") for name in names), strict=True)
        pairs += [(variable, numbering(int(symbol[1]))) for variable, symbol in symbols if symbol]
    if not pairs and not listed:
        pairs += [(a.literal, b.literal) for a, b in zip(witness.inputs, model.inputs, strict=False)]
        pairs += [(a.literal, b.literal) for a, b in zip(witness.latches, model.latches, strict=False)]
    ours, theirs, shared = set(witness.variables), set(model.variables), {}
    for a, b in pairs:
        if a is None or b is None or a & ~1 not in ours or b & ~1 not in theirs:
            raise Invalid("the mapping must pair inputs and latches of the two circuits, each at most once")
        ours.remove(a & ~1)
        theirs.remove(b & ~1)
        shared[a & ~1] = b ^ a & 1
    return shared


def check_witness_circuit(model: Aiger, witness: Aiger, shared: dict[int, int]) -> None:
    dag = Dag()

    def beside(frame: Frame) -> Frame:
        images = dict(zip(shared, frame.copies(list(shared.values())), strict=True))
        values = [images[v] if v in images else dag.variable() for v in witness.variables]
        return Frame(dag, witness, values[: len(witness.inputs)], values[len(witness.inputs) :])

    def agree(these: list[int], those: list[int]) -> int:
        places = [place for place, latch in enumerate(witness.latches) if latch.literal in shared]
        return all_equal(dag, [these[place] for place in places], [those[place] for place in places])

    now = Frame(dag, model)
    then = Frame(dag, model, state=now.next)
    own_now, own_then = beside(now), beside(then)
    require(
        dag,
        [now.initial, now.allowed],
        dag.and2(agree(own_now.state, own_now.starts), own_now.allowed),
        "the witness circuit lacks an initial state of the model",
    )
    require(
        dag,
        [now.allowed, then.allowed, own_now.allowed],
        dag.and2(agree(own_then.state, own_now.next), own_then.allowed),
        "the witness circuit lacks a transition of the model",
    )
    require(
        dag,
        [now.allowed, own_now.allowed, own_now.bad ^ 1],
        now.bad ^ 1,
        "the witness circuit's property does not imply the model's",
    )
    check_inductive(witness, "the witness circuit's property")
