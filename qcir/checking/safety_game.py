"""Checks a game with a strategy built in: that it is this game, and that the strategy wins."""

from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from circuit.sat.solver import CircuitSat
from qcir.checking.errors import Invalid
from qcir.checking.frames import Frame, all_equal, check_inductive, require
from qcir.formats.aiger import Aiger, Signal
from qcir.formats.closed_loop import ClosedLoop


def check_closed_loop(game: Aiger, closed: ClosedLoop) -> None:
    circuit, controls = closed.circuit, {signal.literal for signal in game.controls}
    if not controls.isdisjoint(game.dag.support([latch.start for latch in game.latches])):
        raise Invalid("a reset function of the game reads a controllable input")
    is_played = [(signal.literal in controls) == closed.is_controller for signal in game.inputs]
    if (len(closed.functions), len(circuit.inputs)) != (is_played.count(True), is_played.count(False)):
        raise Invalid("its inputs are not those that the game leaves to the other player")
    if len(circuit.latches) < len(game.latches):
        raise Invalid("it has fewer latches than the game")
    dag = Dag()
    own = Frame(dag, circuit)
    played, left = iter(own.copies(closed.functions)), iter(own.inputs)
    given = Frame(
        dag, game, [next(played if each else left) for each in is_played], own.state[: len(game.latches)]
    )
    ours, theirs = ([*frame.next[: len(game.latches)], frame.allowed, frame.bad] for frame in (own, given))
    require(
        dag, [], all_equal(dag, ours, theirs), "its latches, constraints or properties are not the game's"
    )
    if closed.is_controller:
        same_start = all_equal(dag, own.starts[: len(game.latches)], given.starts)
        require(dag, [], same_start, "its latches do not start as the game's")
        check_region(closed)
    else:
        if any(start > TRUE for start in own.starts):
            raise Invalid("the environment must fix the first value of each latch")
        require(dag, [own.initial], given.initial, "its first state is not an initial state of the game")
        check_ranks(closed, own)


def check_region(closed: ClosedLoop) -> None:
    circuit = closed.circuit
    if closed.sets is None:
        try:
            check_inductive(circuit, "the property")
        except Invalid as fault:
            raise Invalid(
                f"it has no winning region, and {fault}; `qcir prove` decides if it is safe"
            ) from None
    elif len(closed.sets) != 1:
        raise Invalid("a winning region has one output")
    else:
        outside = Signal(None, closed.sets[0] ^ 1)
        check_inductive(circuit._replace(bad=[*circuit.safety, outside]), "safety within the winning region")


def check_ranks(closed: ClosedLoop, frame: Frame) -> None:
    """From each rank, every step keeps the constraints, and is bad or leads to a lower rank."""
    circuit, dag = closed.circuit, frame.dag
    if closed.sets is None:
        raise Invalid("the environment's strategy has no ranks")
    read = circuit.dag.support(closed.functions + closed.sets)
    if not {signal.literal for signal in circuit.inputs}.isdisjoint(read):
        raise Invalid("the environment reads a controllable input, which is chosen after its own")
    ranks, next_ranks = frame.copies(closed.sets), Frame(dag, circuit, state=frame.next).copies(closed.sets)
    require(dag, [frame.initial], dag.or_(ranks), "the first state lies in no rank")
    sat, lower = CircuitSat(dag, "cadical"), FALSE
    for number, (rank, next_rank) in enumerate(zip(ranks, next_ranks, strict=True)):
        if sat.solve([rank, dag.and2(frame.allowed, dag.or2(frame.bad, lower)) ^ 1]):
            raise Invalid(f"the controller escapes from rank {number}")
        lower = dag.or2(lower, next_rank)
