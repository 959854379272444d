"""From the engines' evidence about a game, to the file with the winner's strategy built in."""

from circuit.formula import FALSE
from circuit.steps import completed
from circuit.system import Attack, Invariant
from circuit.transform.rewriting.minimize import minimize, minimize_functions
from engines.minimizing import budget_for
from engines.settings import Settings
from qcir.formats.aiger import Aiger, read_aiger
from qcir.formats.closed_loop import Strategy, as_ascii, write_closed_loop
from qcir.problems.system import named_memory, signals_of
from qcir.terms.model import Model

EFFORT = 10  # times that for a certificate, since a controller is there to be built


def closed_loop(game: Model, evidence: Invariant | Attack, seconds: float, settings: Settings) -> bytes:
    """The more seconds the solving took, the more may go to making the strategy small."""
    text, budget = as_ascii(game._aiger()), budget_for(seconds, settings)
    circuit = read_aiger(text, "game")
    signals = signals_of(circuit, is_game=True)
    signals = signals._replace(controls=signals.controls or [FALSE])
    if isinstance(evidence, Invariant):
        invariant = evidence.over(signals)
        choices = small_choices(circuit, invariant, EFFORT * budget)
        strategy = Strategy(True, choices, named_memory(circuit, invariant.memory), [invariant.holds])
    else:
        _, memory, start, moves, ranks = evidence.over(signals)
        moves = completed(minimize(circuit.dag, moves, budget))
        strategy = Strategy(False, moves, named_memory(circuit, memory), ranks, start)
    return write_closed_loop(text, circuit, strategy)


def small_choices(game: Aiger, invariant: Invariant, budget: float) -> list[int]:
    """Any choice will do that avoids the bad states and stays in the region, and outside it any at all."""
    dag, region = game.dag, invariant.holds
    choices = dict(zip((signal.literal for signal in game.controls), invariant.choices, strict=False))
    following = {latch.literal: latch.next for latch in game.latches}
    if invariant.memory or not following.keys() >= set(dag.support([region])):
        return completed(minimize(dag, choices.values(), budget))
    stays = dag.and_([*dag.substitute([region], following), *(signal.literal ^ 1 for signal in game.safety)])
    relation = dag.or_([region ^ 1, stays, *(signal.literal ^ 1 for signal in game.constraints)])
    return list(completed(minimize_functions(dag, choices, relation, budget)).values())
