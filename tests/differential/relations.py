"""Skolem functions and eliminations. DepQBF is asked whether each result is right."""

from circuit.formula import Block, Formula, merged
from circuit.verdict import Want
from qcir.formats.functions import ELIMINATE, SKOLEM, Specification
from qcir.problems.elimination import ENGINES, synthesize
from tests.formulas import hard_circuit, random_circuit
from tests.judges import depqbf
from tests.relations import random_relation


def random_specification(rng):
    if (draw := rng.random()) < 0.6:
        dag, inputs, outputs, root, _ = random_relation(rng, rng.randint(16, 36))
    else:
        formula = hard_circuit(rng, rng.randint(15, 30), 2) if draw < 0.8 else random_circuit(rng, 24, 60, 3)
        dag, inputs, outputs, root = (
            formula.dag,
            formula.variables(False),
            formula.variables(True),
            formula.root,
        )
    dag.names.update({v: f"v{v}" for v in inputs + outputs})
    return Specification(dag, inputs, outputs, root)


def compare(trial):
    dag, inputs, outputs, root = specification = random_specification(trial.rng)
    if (kind := trial.rng.choice([SKOLEM, ELIMINATE])) == ELIMINATE:
        root = dag.quantify(trial.rng.random() < 0.8, outputs, root)
        specification = Specification(dag, inputs, outputs := [], root)
    for job in trial.jobs(ENGINES[1:], [Want.STRATEGY]):
        job = job._replace(verify=trial.rng.random() < 0.8)  # without it, small quantifiers are expanded
        if result := trial.run(job, synthesize, kind, specification):
            gates = result[0].over(dag, inputs).outputs
            if kind == SKOLEM:
                chosen = dag.and_([dag.xor(v, gate) ^ 1 for v, gate in zip(outputs, gates, strict=True)])
                wrong = dag.and_([dag.quantify(True, outputs, root), chosen, root ^ 1])
            else:
                wrong = dag.xor(root, *gates)
            is_wrong = depqbf(Formula(dag, merged([Block(True, inputs + outputs)]), wrong))
            trial.confirmed("DepQBF", None if is_wrong is None else not is_wrong)
