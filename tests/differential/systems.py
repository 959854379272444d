"""Models and games, beside ABC's pdr, which also proves the controllers."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from circuit.dag import Dag
from circuit.system import Latch, System
from circuit.verdict import Want
from qcir.cli import control, prove
from qcir.formats.aiger import CONTROLLABLE, Aiger, Signal, aiger_bytes, latch_with, read_aiger
from qcir.problems.proving import prove_model, solve_game
from qcir.problems.system import system_of
from tests.systems import random_system

WANTS = (Want.VALUE, Want.STRATEGY, Want.STRATEGY)


def network(rng, parts, controls=0):
    """Small systems that read each other's latches, and may share inputs and controls."""
    whole = System(dag := Dag(), [], [], [], [], [])

    def signal(signals, others):
        if others and rng.random() < 0.4:
            return rng.choice(others) ^ rng.getrandbits(1)
        signals.append(dag.variable())
        return signals[-1]

    for _ in range(parts):
        part = random_system(rng, controls and rng.randint(1, controls), latches=9)
        mapping = {v: signal(whole.inputs, whole.inputs + whole.state) for v in part.inputs}
        mapping |= {v: signal(whole.controls, whole.controls) for v in part.controls}
        mapping |= {v: dag.variable() for v in part.state}
        part = part.with_roots(dag.adopt(part.dag, part.roots, mapping))
        whole.latches.extend(latch._replace(variable=mapping[latch.variable]) for latch in part.latches)
        whole.constraints.extend(each for each in part.constraints if rng.random() < 0.4)
        whole.bad.extend(each for each in part.bad if each > 1)
    parts = whole.bad or [dag.and_(whole.state[-3:])]
    bad = [dag.and_(rng.choices(parts, k=rng.choice([1, 1, 2]))) for _ in range(rng.randint(1, 4))]
    return whole._replace(bad=bad)


def miter(rng, system):
    """Against a copy in which some latches hold the XOR of two. It may have a fault that is hard to reach."""
    dag, latches = system.dag, [latch._replace(reset=int(latch.reset == 1)) for latch in system.latches]
    stored, reads, partners = [dag.variable() for _ in latches], {}, []
    for i, latch in enumerate(latches):
        partners.append(rng.choice(latches[:i]) if i and rng.random() < 0.3 else Latch(0, 0, 0))
        reads[latch.variable] = dag.xor(stored[i], reads.get(partners[i].variable, 0))
    nexts = [dag.xor(latch.next, other.next) for latch, other in zip(latches, partners, strict=True)]
    if latches and rng.random() < 0.5:
        rare = dag.and_([v ^ rng.getrandbits(1) for v in rng.choices(system.state, k=4)])
        nexts[0] = dag.xor(nexts[0], rare)
    resets = [latch.reset ^ other.reset for latch, other in zip(latches, partners, strict=True)]
    copies = list(map(Latch, stored, dag.substitute(nexts, reads), resets))
    watched = [*system.bad, *system.state[-2:]]
    differ = dag.or_(list(map(dag.xor, watched, dag.substitute(watched, reads))))
    return system._replace(latches=latches + copies, bad=[differ])


def as_aiger(system):
    inputs = [Signal(f"i{v}", v) for v in system.inputs]
    inputs += [Signal(f"{CONTROLLABLE}{v}", v) for v in system.controls]
    latches = [latch_with(None, v, new, v if reset is None else reset) for v, new, reset in system.latches]
    bad, constraints = ([Signal(None, each) for each in part] for part in (system.bad, system.constraints))
    return Aiger(system.dag, inputs, latches, [], bad, constraints, [], [], "")


def for_abc(system):
    """With one output, no constraints, and latches that start false."""
    dag, inputs = system.dag, system.inputs + system.controls
    started, broken, stored = dag.variable(), dag.variable(), {v: dag.variable() for v in system.state}
    free = {v: dag.variable() for v, _, reset in system.latches if reset is None}
    starts = dag.compose({v: free.get(v, reset) for v, _, reset in system.latches})
    reads = {v: dag.ite(started, stored[v], starts[v]) for v in system.state}
    kept = dag.and_([broken ^ 1, *system.constraints])
    roots = [dag.and2(kept, dag.or_(system.bad)), kept ^ 1, *(latch.next for latch in system.latches)]
    bad, *nexts = dag.substitute(roots, reads)
    latches = [
        Latch(v, new, 0) for v, new in zip([started, broken, *stored.values()], [1, *nexts], strict=True)
    ]
    plain = as_aiger(System(dag, [*inputs, *free.values(), dag.variable()], [], latches, [], [bad]))
    return plain._replace(outputs=plain.bad, bad=[])


def pdr(system, folder):
    """Whether it is safe. None if ABC is not installed, or takes too long."""
    if not shutil.which("berkeley-abc"):
        return None
    Path(folder, "plain.aig").write_bytes(aiger_bytes(for_abc(system), binary=True))
    command = ["berkeley-abc", "-s", "-c", "read plain.aig; pdr -T 2"]
    said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
    return True if "Property proved" in said else False if "was asserted" in said else None


def written(rng, circuit, folder):
    path = Path(folder, "system")
    path.write_bytes(aiger_bytes(circuit, binary=rng.random() < 0.5))
    return str(path)


def compare_on_model(trial):
    rng = trial.rng
    system = network(rng, rng.randint(2, 8))
    system = miter(rng, system) if rng.random() < 0.3 else system
    circuit = as_aiger(system)
    with tempfile.TemporaryDirectory() as folder:
        if rng.random() < 0.15:
            circuit = circuit._replace(bad=[], justice=[system.bad], justice_names=(None,))
        else:
            trial.judged("ABC", pdr(system, folder))
        path = written(rng, circuit, folder)
        for job in trial.jobs(prove.ENGINES.split(), WANTS):
            if job.engine != "bmc" or trial.values != {True}:  # it would never end
                trial.run(job, prove_model, path, None)


def compare_on_game(trial):
    rng = trial.rng
    game = network(rng, rng.randint(2, 5), controls=2)
    with tempfile.TemporaryDirectory() as folder:
        path = written(rng, as_aiger(game), folder)
        for job in trial.jobs(control.ENGINES.split(), WANTS):
            if job.engine == "bounded" and trial.values == {True}:  # it would never end
                continue
            solution, _ = trial.run(job, solve_game, path) or (None, None)
            if solution and solution.realizable and solution.strategy and rng.random() < 0.5:
                trial.confirmed("ABC", pdr(system_of(read_aiger(solution.strategy, "closed loop")), folder))
