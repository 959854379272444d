"""Which properties of a model an answer is about, and the safety question that they come to.

Justice is reduced to safety as by Biere, Artho and Schuppan (2002). A new input chooses the step in which the
loop begins. From then on, new latches keep that step's state and note which conditions have been met. The
bad state is the one that closes the loop with all of them met.
"""

from copy import deepcopy
from typing import NamedTuple

from qcir.formats.aiger import Aiger, Latch, Namer, Signal


class Claim(NamedTuple):
    kind: str  # b for bad states, j for justice
    numbers: list[int]

    @property
    def names(self) -> list[str]:
        return [f"{self.kind}{number}" for number in self.numbers]


def whole_claim(circuit: Aiger) -> Claim:
    """All safety properties or, if there is none, all those of justice."""
    if circuit.safety:
        return Claim("b", list(range(len(circuit.safety))))
    return Claim("j", list(range(len(circuit.justice))))


def safety_form(circuit: Aiger, claim: Claim) -> Aiger:
    """A circuit with a bad state for each property of the claim. New inputs and latches come last."""
    bare = circuit._replace(outputs=[], justice=[], justice_names=(), fairness=[], comment="")
    if claim.kind == "b":
        return bare._replace(bad=[circuit.safety[number] for number in claim.numbers])
    dag = deepcopy(circuit.dag)
    variable = Namer(dag)
    begin, begun = variable("loop.begin"), variable("loop.begun")
    in_loop = dag.or2(begin.literal, begun.literal)
    latches, returned = [Latch(*begun, in_loop, False)], [begun.literal]
    for latch in circuit.latches:
        kept = variable(f"loop.{dag.names.get(latch.literal)}")
        following = dag.ite(begun.literal, kept.literal, dag.and2(begin.literal, latch.literal))
        latches.append(Latch(*kept, following, False))
        returned.append(dag.xor(kept.literal, latch.literal) ^ 1)
    fair = [signal.literal for signal in circuit.fairness]
    needs = [circuit.justice[number] + fair for number in claim.numbers]
    met = {}
    for number, condition in enumerate(dict.fromkeys(literal for each in needs for literal in each)):
        name, met[condition] = variable(f"loop.met{number}")
        latches.append(
            Latch(name, met[condition], dag.or2(met[condition], dag.and2(in_loop, condition)), False)
        )
    closed = dag.and_(returned)
    bad = [Signal(None, dag.and_([closed, *(met[condition] for condition in each)])) for each in needs]
    return bare._replace(dag=dag, inputs=[*circuit.inputs, begin], latches=circuit.latches + latches, bad=bad)
