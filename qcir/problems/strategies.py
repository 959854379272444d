"""From the engines' evidence about a game, to the file with the winner's strategy built in."""

from circuit import system as core
from circuit.formula import FALSE
from engines.settings import Settings
from qcir.formats.aiger import read_aiger
from qcir.formats.closed_loop import Strategy, as_ascii, write_closed_loop
from qcir.problems.proving import named_memory
from qcir.problems.system import signals_of
from qcir.terms.model import Model


def closed_loop(game: Model, evidence: core.Invariant | core.Attack, settings: Settings) -> bytes:
    text = as_ascii(game._aiger())
    circuit = read_aiger(text, "game")
    signals = signals_of(circuit, is_game=True)
    signals = signals._replace(controls=signals.controls or [FALSE])
    if isinstance(evidence, core.Invariant):
        _, memory, region, choices = evidence.over(signals)
        strategy = Strategy(True, choices[: len(circuit.controls)], named_memory(circuit, memory), [region])
    else:
        attack = evidence.over(signals)
        strategy = Strategy(
            False, attack.moves, named_memory(circuit, attack.memory), attack.ranks, attack.start
        )
    return write_closed_loop(text, circuit, strategy)
