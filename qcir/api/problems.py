"""The encoders behind `qcir bmc`, `diameter`, `synth` and `generate`."""

from collections.abc import Sequence
from typing import Unpack

from circuit.verdict import Want
from qcir.api.choices import EngineChoices, deadline_after
from qcir.api.files import LOG, Path
from qcir.api.models import source_from
from qcir.api.solving import job_from, limited, unfinished
from qcir.problems import families
from qcir.problems.bounded import encode_bmc, encode_diameter
from qcir.problems.synthesis import Chain, Synthesis, read_tables
from qcir.problems.system import Question, without_game
from qcir.problems.tasks import find_circuit
from qcir.running import Stopped
from qcir.terms.formula import Formula, imported
from qcir.terms.model import Model
from qcir.terms.scalars import whole


def bmc_formula(
    model: Model | Path, bound: int, method: str = "unroll", *, property: str | None = None
) -> Formula:
    """True if the AIGER model can reach a bad state within `bound` steps, by unroll, single or squaring.

    >>> import pathlib, qcir
    >>> _ = pathlib.Path("toggle.aag").write_text("aag 1 0 1 1 0\\n2 3\\n2\\n")
    >>> [qcir.solve(bmc_formula("toggle.aag", bound)).value for bound in (0, 1)]
    [False, True]
    """
    question = Question(source_from(model), property, LOG.warning)
    return imported(encode_bmc(question, whole(bound, "the bound"), method))


def diameter_formula(model: Model | Path, bound: int) -> Formula:
    """True if the AIGER model's diameter is at least `bound`. It is not prenex.

    >>> import pathlib, qcir
    >>> _ = pathlib.Path("toggle.aag").write_text("aag 1 0 1 1 0\\n2 3\\n2\\n")
    >>> [qcir.solve(diameter_formula("toggle.aag", bound)).value for bound in (1, 2)]
    [True, False]
    """
    loaded, _ = without_game(source_from(model), LOG.warning)
    return imported(encode_diameter(loaded, whole(bound, "the bound")))


def synthesis_formula(tables: str | Sequence[str], gates: int) -> Formula:
    """True if at most that many two-input gates compute the hexadecimal truth tables.

    >>> from qcir import solve
    >>> [solve(synthesis_formula("96", gates)).value for gates in (1, 2)]
    [False, True]
    """
    specification = read_tables(tables.split() if isinstance(tables, str) else tables)
    return imported(Synthesis(specification, whole(gates, "the number of gates")).formula)


def synthesize(
    tables: str | Sequence[str],
    engine: str = "auto",
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **choices: Unpack[EngineChoices],
) -> Chain:
    """A smallest circuit for hexadecimal truth tables. Raises `TimeoutError` or `MemoryError` past a limit.

    >>> print(synthesize("9"))
    g0 = x0 ^ x1
    y0 = ~g0
    >>> len(synthesize(["e8"]).gates)
    4
    """
    deadline, job = deadline_after(timeout), job_from(engine, Want.MOVE, memory, jobs, choices)
    specification = read_tables(tables.split() if isinstance(tables, str) else tables)
    try:
        return limited(find_circuit, (specification, job), deadline, job.memory)[0]
    except Stopped as stop:
        raise unfinished(stop) from None


def generate(family: str, size: int, seed: int = 0) -> Formula:
    """kbkf, qparity, equality or adder; or with a seed, random, random-nonprenex, mus or nash.

    >>> generate("qparity", 1)
    exists([x_0], forall([z], (x_0 | z) & (~x_0 | ~z)))
    """
    return imported(families.generate(family, whole(size, "the size"), whole(seed, "the seed")))
