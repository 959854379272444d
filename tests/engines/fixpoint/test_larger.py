"""Systems whose answers are known by construction, large enough for solvers to be renewed and to pause."""

import pytest

from circuit.bdd import space
from circuit.dag import Dag
from circuit.steps import completed
from circuit.system import Latch, System
from circuit.verdict import Want
from engines.fixpoint import ic3
from engines.fixpoint.backward import Backward
from engines.fixpoint.forward import Forward
from engines.fixpoint.subgames import independent_games
from engines.pipeline import decide
from engines.settings import Settings
from tests.systems import check_by_sat, check_trace


def tokens(places, count, crowd):
    """Neighbours in a row may swap, one pair at a time. It is bad if the last `crowd` places have tokens."""
    dag = Dag()
    state, asks = [dag.variable() for _ in range(places)], [dag.variable() for _ in range(places - 1)]
    nexts = list(state)
    for i, ask in enumerate(asks):
        swaps = dag.and_([ask, *(other ^ 1 for other in asks[:i])])
        nexts[i], nexts[i + 1] = (
            dag.ite(swaps, state[i + 1], nexts[i]),
            dag.ite(swaps, state[i], nexts[i + 1]),
        )
    latches = [Latch(variable, nexts[i], int(i < count)) for i, variable in enumerate(state)]
    return System(dag, asks, [], latches, [], [dag.and_(state[-crowd:])])


@pytest.mark.parametrize("crowd", [4, 5])
@pytest.mark.parametrize(("kind", "ctgs"), [(ic3.Ic3, "0"), (ic3.Ic3, "3"), (Forward, "0"), (Backward, "0")])
def test_tokens(kind, ctgs, crowd, monkeypatch):
    monkeypatch.setattr(ic3, "CONFLICTS", 2)
    monkeypatch.setattr(space, "FIRST_REORDERING", 50)
    system = tokens(11, 4, crowd)
    verdict = kind(system, Settings(Want.STRATEGY, options=(("ic3.ctgs", ctgs),))).run()
    assert verdict.value == (crowd > 4)
    if verdict.value:
        invariant = verdict.evidence.over(system.signals())
        assert system.dag.substitute([invariant.holds], {v: reset for v, _, reset in system.latches}) == [1]
        check_by_sat(system, invariant)
    else:
        check_trace(system, verdict.evidence)


def test_bdds_give_up_at_their_limit():
    assert Forward(tokens(11, 4, 5), Settings(options=(("reach.nodes", "20"),))).run().value is None


def copying_game(width):
    """While a flag is set, each control has to be the parity of the inputs up to its own."""
    dag = Dag()
    inputs, controls = ([dag.variable() for _ in range(width)] for _ in range(2))
    flag, parity, wrong = dag.variable(), 0, []
    for given, control in zip(inputs, controls, strict=True):
        parity = dag.xor(parity, given)
        wrong.append(dag.xor(parity, control))
    return System(dag, inputs, controls, [Latch(flag, inputs[0], 0)], [], [dag.and2(flag, dag.or_(wrong))])


def test_controls_that_share_no_requirement_are_separate_games():
    assert len(completed(independent_games(copying_game(20)))) == 20


@pytest.mark.parametrize("engine", ["backward", "learning"])
def test_a_controller_with_too_many_responses_to_list(engine):
    game = copying_game(40)
    invariant = decide(game, engine, Settings(Want.STRATEGY)).verdict.evidence.over(game.signals())
    assert game.dag.substitute([invariant.holds], {game.state[0]: 0}) == [1]
    check_by_sat(game.substituted(dict(zip(game.controls, invariant.choices, strict=True))), invariant)
