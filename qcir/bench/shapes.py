"""A formula's size and alternations, and files as the series of a campaign."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from time import monotonic

from circuit.errors import TooLarge, Unsupported
from circuit.quantifiers.prenex import prenex
from engines.processes import Send
from qcir.bench.conducting import Facts, Prepared
from qcir.bench.instances import Instance
from qcir.bench.measure import Limits
from qcir.bench.runs import Record
from qcir.formats.errors import ParseError
from qcir.formats.reading import read_file
from qcir.running import Stopped, supervise

SHAPE = ("variables", "edges", "alternations")
LEAST_PATIENCE = 10.0  # seconds


def shape_of(path: str, limits: Limits) -> Facts:
    """Nothing, if the file cannot be read within the limits: its run will say why."""
    deadline = monotonic() + max(limits.timeout or 0, LEAST_PATIENCE)
    try:
        shape = supervise(measured, (path,), deadline, int((limits.memory or 0) * 2**20))
    except (Stopped, ParseError, Unsupported, TooLarge):
        return {}
    return dict(zip(SHAPE, shape, strict=True))


def measured(_: Send, path: str) -> tuple[int, int, int]:
    formula = read_file(path).formula
    variables = len({*formula.variables(), *formula.dag.support([formula.root])})
    return variables, formula.size, max(len(prenex(formula).formula.prefix) - 1, 0)


class Shapes:
    """Reads a file only if no earlier record has the shape of its content."""

    def __init__(self, records: Mapping[str, Record], limits: Limits) -> None:
        self.limits = limits
        self.known: dict[str, Facts] = {
            record.sha256: {field: getattr(record, field) for field in SHAPE}
            for record in records.values()
            if record.edges is not None
        }

    def prepared(self, instance: Instance, **facts: object) -> Prepared:
        if instance.sha256 not in self.known:
            self.known[instance.sha256] = shape_of(instance.location or instance.path, self.limits)
        return Prepared(instance, {**self.known[instance.sha256], **facts})

    def series(self, instances: Sequence[Instance]) -> list[Callable[[], Prepared]]:
        return [cache(partial(self.prepared, instance)) for instance in instances]
