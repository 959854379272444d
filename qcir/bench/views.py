"""The tables and plots of a campaign, by the names that the command line and Python share."""

from collections.abc import Sequence

from circuit.errors import Unsupported
from qcir.bench import charts
from qcir.bench.charts import Chart, Table
from qcir.bench.scaling import Measure, Scaling


def table_of(scaling: Scaling, what: Measure, parameter: str = "size") -> Table:
    return charts.scores(scaling.contest) if what == "scores" else scaling.table(what, parameter)


def charts_of(scaling: Scaling, panels: Sequence[Measure], parameter: str = "size") -> list[Chart]:
    found = []
    for what in panels:
        if what == "cactus":
            own = [charts.cactus(scaling.contest)]
        elif what == "scatter":
            if not (own := charts.scatters(scaling.contest)):
                raise Unsupported("a scatter plot needs two encodings or configurations")
        elif not (own := scaling.charts(what, parameter)):
            raise Unsupported(
                "no two files' names differ only in a number, so there is no size to plot against"
            )
        found += own
    return found
