"""The encoders behind `qcir bmc`, `diameter`, `synth` and `generate`."""

from typing import Any, Unpack

from circuit.verdict import Want
from qcir.api.choices import EngineChoices, check_choice, deadline_after
from qcir.api.files import LOG, Path
from qcir.api.models import source_from
from qcir.api.solving import job_from, limited, unfinished
from qcir.api.tables import Tables, specified
from qcir.problems import families
from qcir.problems.bounded import encode_bmc, encode_diameter
from qcir.problems.exact import find_circuit
from qcir.problems.synthesis import BASES, Chain, Synthesis
from qcir.problems.system import Question, without_game
from qcir.problems.tasks import further, so_far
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


def synthesis_formula(
    tables: Tables, gates: int, *, inputs: int | None = None, basis: str = "all", depth: int | None = None
) -> Formula:
    """True if at most that many gates compute the tables, which are as for `synthesize`, within the depth.

    >>> from qcir import solve
    >>> [solve(synthesis_formula("96", gates)).value for gates in (1, 2)]
    [False, True]
    """
    check_choice("basis", basis, BASES)
    size, depth = whole(gates, "the number of gates"), None if depth is None else whole(depth, "the depth")
    return imported(Synthesis(specified(tables, inputs), size, basis, depth).formula)


def synthesize(
    tables: Tables,
    engine: str = "auto",
    *,
    inputs: int | None = None,
    basis: str = "all",
    least_depth: bool = False,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **choices: Unpack[EngineChoices],
) -> Chain:
    """A circuit with the fewest two-input gates, or AND gates if the basis is "aig"; or of the least depth.

    Give one table or a list of them. A table is text as for `qcir synth`, a number, a formula, or a list of
    its rows with None where it does not matter. A number has as few `inputs` as it needs, and at least two.
    A word, and the path of a file, stand for all their outputs.

    >>> print(synthesize("9"))
    g0 = x0 ^ x1
    y0 = ~g0
    >>> len(synthesize(["e8"]).gates), len(synthesize(0x96, basis="aig").gates)
    (4, 6)
    >>> print(synthesize([0, 1, 1, None], basis="aig"))
    g0 = x0 | x1
    y0 = g0

    Past a limit it raises `TimeoutError` or `MemoryError`. Its `best` is the best circuit so far or None,
    and `reached` has the lower bounds, under "gates" and "levels".
    """
    check_choice("basis", basis, BASES)
    deadline, job = deadline_after(timeout), job_from(engine, Want.MOVE, memory, jobs, choices)
    arguments = (specified(tables, inputs), basis, bool(least_depth), job)
    found: dict[str, Any] = {"best": None, "reached": {}}

    def overhear(note: tuple[str, Any]) -> None:
        found["reached"] = further(found["reached"], note)
        if note[0] == "best":
            found["best"] = note[1]

    try:
        return limited(find_circuit, arguments, deadline, job.memory, overhear=overhear)[0]
    except Stopped as stop:
        error = unfinished(stop)
    vars(error).update(found)
    if found["best"] is not None:
        bounds = so_far(found["reached"])
        error.add_note(f"so far: `best` has {len(found['best'].gates)} gates" + f", {bounds}" * bool(bounds))
    raise error


def generate(family: str, size: int, seed: int = 0) -> Formula:
    """kbkf, qparity, equality or adder; or with a seed, random, random-nonprenex, mus or nash.

    >>> generate("qparity", 1)
    exists([x_0], forall([z], (x_0 | z) & (~x_0 | ~z)))
    """
    return imported(families.generate(family, whole(size, "the size"), whole(seed, "the seed")))
