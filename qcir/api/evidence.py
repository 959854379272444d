"""The checker behind `qcir check`."""

import os
from contextlib import suppress

from engines.outcome import Progress
from qcir.api.certificate import Certificate
from qcir.api.choices import cores
from qcir.api.circuits import Circuit
from qcir.api.elimination import check_synthesis
from qcir.api.files import Path, as_dumped, source_of
from qcir.api.findings import Control, WitnessCircuit
from qcir.api.outputs import judged
from qcir.checking import dispatch
from qcir.checking.errors import Invalid
from qcir.checking.sequential import check_sequential
from qcir.formats.answers import as_output
from qcir.formats.decoding import read_raw
from qcir.formats.reading import read_file
from qcir.formats.recognition import is_about_a_model, result_mark
from qcir.problems.reading import read_model
from qcir.terms.formula import Formula, Operand, as_formula, exported
from qcir.terms.model import Model
from qcir.terms.trace import Trace
from qcir.verifying import Workers


def check(
    formula: Operand | Model | Path,
    evidence: Certificate | Trace | WitnessCircuit | Control | Circuit | Formula | Path,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> bool:
    """The value that a certificate, or the strategy or proof in a file, shows. Raises `Invalid` otherwise.

    The formula may be a path too. No engine takes part in the check. A strategy that takes long is checked
    on `jobs` cores, and `progress` is called with a line of text about once a second.

    >>> from qcir import exists, forall, solve, variables
    >>> x, y = variables("x y")
    >>> formula = exists([x], forall([y], x ^ y))
    >>> result = solve(formula, certificate=True, proof="refutation.qrp")
    >>> check(formula, result.certificate), check(formula, "refutation.qrp")
    (False, False)
    >>> check(exists([x], forall([y], x | y)), result.certificate)
    Traceback (most recent call last):
    qcir.checking.errors.Invalid: the universal strategy loses to the play x

    For a model, the value is whether its properties hold, or whether the game is realizable. For what
    `skolem` or `eliminate` gives, it is True. Engines do run there, to remove inner quantifiers, but each of
    their steps is checked. So it is for a solver's output with `V` lines, whose move must win.
    """
    if isinstance(formula, Model) or isinstance(evidence, Trace | WitnessCircuit | Control):
        return check_model(formula, evidence)
    if isinstance(evidence, Circuit | Formula):
        return check_synthesis(formula, evidence, jobs, progress)
    if not isinstance(evidence, Certificate | str | os.PathLike):
        raise TypeError(
            "expected a path, or the .certificate of solve(formula, certificate=True),"
            f" not {type(evidence).__name__}"
        )
    data = (
        evidence._aiger(binary=True) if isinstance(evidence, Certificate) else read_raw(os.fspath(evidence))
    )
    if result_mark(data):
        return check_synthesis(formula, data, jobs, progress)
    if not dispatch.OPENING.search(data) and (output := as_output(data)):
        file = (
            read_file(os.fspath(formula))
            if isinstance(formula, str | os.PathLike)
            else source_of(as_formula(formula))
        )
        return judged(
            file.formula if file else exported(as_formula(formula)), output, file, jobs, progress
        ).value()
    find = Workers(cores(jobs), 0, progress).find_play
    if isinstance(formula, str | os.PathLike):
        if is_about_a_model(os.fspath(formula), data):
            return check_sequential(read_model(os.fspath(formula))._aiger(), data).holds
        source = read_file(os.fspath(formula))
        return dispatch.check(source.formula, data, source.written, find)
    loaded, own = source_of(as_formula(formula)), exported(formula)
    if loaded is None and own.is_prenex and dispatch.is_strategy(data):  # no order of the gates can matter
        return dispatch.check(own, data, find=find)
    try:
        if loaded:
            return dispatch.check(loaded.formula, data, loaded.written, find)
        return dispatch.check(as_dumped(own), data, find=find)
    except Invalid:
        if not (loaded and loaded.formula.is_prenex):
            with suppress(Invalid):  # releases up to 0.2.0 made evidence for the formula as it stands
                return dispatch.check(exported(formula), data, find=find)
        raise


def check_model(model: object, evidence: object) -> bool:
    if isinstance(model, str | os.PathLike):
        model = read_model(os.fspath(model))
    if not isinstance(model, Model):
        raise TypeError(
            f"a {type(evidence).__name__} is evidence about a model, not a {type(model).__name__}"
        )
    if isinstance(evidence, str | os.PathLike):
        data = read_raw(os.fspath(evidence))
    elif isinstance(evidence, Trace):
        if not evidence.failed:
            raise Invalid("no property fails at the end of this trace")
        data = evidence.witness().encode()
    elif isinstance(evidence, WitnessCircuit):
        data = evidence._aiger
    elif isinstance(evidence, Control):
        data = evidence._parts[1]
    else:
        raise TypeError(
            "expected a path, a trace, the .certificate of prove(model, certificate=True),"
            f" or what control gives, not {type(evidence).__name__}"
        )
    return check_sequential(model._aiger(), data).holds
