"""Functions from a relation, and a formula without its quantifiers."""

from __future__ import annotations

import os
from typing import Unpack

from circuit import formula as core
from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.outcome import Progress
from qcir.api.choices import EngineChoices, check_choice, deadline_after
from qcir.api.circuits import Circuit, circuit_of
from qcir.api.files import Path, source_of
from qcir.api.solving import job_from, limited, unfinished
from qcir.checking.functions import read_result
from qcir.formats import functions as results
from qcir.formats.aiger import aiger_bytes
from qcir.formats.functions import ELIMINATE, RESULT, SKOLEM, Specification
from qcir.formats.reading import read_file
from qcir.formats.recognition import result_mark
from qcir.job import Job
from qcir.problems.elimination import ENGINES, check_result, synthesize
from qcir.running import Stopped
from qcir.terms.formula import (
    Formula,
    Operand,
    Variables,
    as_formula,
    flattened,
    mentioned,
    name_of,
    variables,
)
from qcir.terms.outermost import check_spelling
from qcir.terms.signals import as_terms
from qcir.terms.store import LOCK
from qcir.terms.values import is_number


def skolem(
    relation: Operand,
    outputs: Variables | None = None,
    engine: str = "auto",
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    verify: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **choices: Unpack[EngineChoices],
) -> Circuit:
    """Functions for the outputs that satisfy the relation wherever that can be done.

    >>> from qcir import BitVector
    >>> a, half = BitVector.named("a", 4), BitVector.named("half", 4)
    >>> functions = skolem((half + half == a) & (half < 8), [half], verify=True)
    >>> functions({a: 10})[half]
    5

    The inputs are the other free variables. Without `outputs`, the relation is ∀X ∃Y φ and they are Y. With
    `verify`, the result has passed the checker. Past a limit this raises `TimeoutError` or `MemoryError`.
    """
    job = job_for(engine, memory, jobs, verify, progress, choices)._replace(scheduler=scheduler)
    specification = to_skolemize(as_formula(relation), outputs)
    return circuit_of(specification.skolem_circuit(gates_for(SKOLEM, specification, job, timeout, progress)))


def eliminate(
    formula: Operand,
    engine: str = "auto",
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    verify: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **choices: Unpack[EngineChoices],
) -> Formula:
    """An equivalent formula without quantifiers, over the free variables.

    >>> from qcir import BitVector, exists
    >>> a, b = BitVector.named("a", 4), BitVector.named("b", 4)
    >>> eliminate(exists(b, a == b * 2))
    ~a_0

    For what `load` gives, those are the file's free variables, though they have joined the prefix. The other
    arguments are as for `skolem`.
    """
    job = job_for(engine, memory, jobs, verify, progress, choices)._replace(scheduler=scheduler)
    specification = to_eliminate(as_formula(formula))
    [result] = as_terms(specification.dag, gates_for(ELIMINATE, specification, job, timeout, progress))
    return result


def job_for(
    engine: str,
    memory: int | None,
    jobs: int | None,
    verify: bool,
    progress: Progress | None,
    choices: EngineChoices,
) -> Job:
    check_choice("engine", engine, ENGINES)
    return job_from(engine, Want.STRATEGY, memory, jobs, choices)._replace(
        verify=verify, verbose=bool(progress)
    )


def gates_for(
    kind: str, specification: Specification, job: Job, timeout: float | None, progress: Progress | None
) -> list[int]:
    try:
        found, _ = limited(
            synthesize, (kind, specification, job), deadline_after(timeout), job.memory, progress
        )
    except Stopped as stop:
        raise unfinished(stop) from None
    return found.over(specification.dag, specification.inputs).outputs


def check_synthesis(
    formula: Operand | Path, result: Circuit | Formula | bytes, jobs: int | None, progress: Progress | None
) -> bool:
    """Bytes are those of a file that one of the two commands has written."""
    if isinstance(result, bytes):
        kind, data = (result_mark(result) or (SKOLEM,))[0], result
    else:
        kind, circuit = (
            (SKOLEM, result) if isinstance(result, Circuit) else (ELIMINATE, Circuit({RESULT: result}))
        )
        data = aiger_bytes(circuit._aiger(), True)
    if isinstance(formula, str | os.PathLike):
        specification = results.specification_of(kind, read_file(os.fspath(formula)))
    elif kind == SKOLEM:
        specification = to_skolemize(
            as_formula(formula), variables(name or "?" for name, _ in read_result(data).outputs)
        )
    else:
        specification = to_eliminate(as_formula(formula))
    job = job_for("auto", None, jobs, True, progress, {})
    limited(check_result, (kind, specification, data, job), None, 0, progress)
    return True


def opened(formula: Formula) -> tuple[list[int], core.Formula]:
    """A copy, and its free variables."""
    with LOCK:
        names, copy = {v.name for v in formula.free_variables}, formula._copy(close=True)
    return results.without_free(copy, names)


def to_eliminate(formula: Formula) -> Specification:
    if (source := source_of(formula)) and (source.free or source.words):
        free, copy = results.opened(source)
    else:
        free, copy = opened(formula)
    return Specification(copy.dag, free, [], copy.closed())


def to_skolemize(formula: Formula, outputs: Variables | None) -> Specification:
    source = source_of(formula)
    if outputs is None:
        return results.to_skolemize(source) if source else results.first_existentials(*opened(formula))
    listed = [str(each) if is_number(each) else each for each in flattened(outputs)]
    check_spelling((each for each in listed if isinstance(each, str)), mentioned(formula), [formula])
    names = dict.fromkeys(map(name_of, listed))
    free, (dag, prefix, root) = opened(formula)
    if source and source.free:
        free, (dag, prefix, root) = results.opened(source)
    elif source and (source.has_holes or source.format == "dimacs"):
        free, prefix = [v for block in prefix for v in block.variables], []
    # The prefix is opened as far as it binds an output. Others of that block stay bound.
    depth = max(
        (i + 1 for i, (_, block) in enumerate(prefix) if any(dag.names[v] in names for v in block)), default=0
    )
    outer = {dag.names[v]: v for v in [*free, *(v for _, block in prefix[:depth] for v in block)]}
    last = prefix[depth - 1].variables if depth else []
    hidden = {v for v in last if dag.names[v] not in names}
    if any(not exists and dag.names[v] in names for exists, block in prefix for v in block):
        raise Unsupported("an output is free or existential, not universal")
    if inner := [name for name in names if name not in outer and name in mentioned(formula)]:
        raise Unsupported(f"{inner[0]!r} is bound inside the relation, so it cannot be an output")
    root = core.Formula(dag, [core.Block(True, sorted(hidden)), *prefix[depth:]], root).closed()
    inputs = [v for name, v in outer.items() if name not in names and v not in hidden]
    return Specification(dag, inputs, [outer.get(name) or dag.variable(name) for name in names], root)
