"""Conducts a campaign: takes over what is recorded, does the other runs, and ends a series at its limit."""

from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from qcir.bench.instances import Instance
from qcir.bench.measure import Limits
from qcir.bench.results import Results
from qcir.bench.runs import Configuration, Record, Run
from qcir.machine import available_cores

Facts = Mapping[str, Any]  # the fields of a record that describe the formula
Runner = Callable[[deque[Run]], Generator[Record, None, None]]
# Hears of each new record, or None, with the number of runs that are settled and of all.
Listener = Callable[[Record | None, int, int], None]


class Prepared(NamedTuple):
    instance: Instance
    facts: Facts
    end: str = ""  # the limit that making the formula met, if any


class Series(NamedTuple):
    """Formulas of rising size for one configuration. Each is prepared only when its turn comes."""

    formulas: Sequence[Callable[[], Prepared]]
    configuration: Configuration


def runner(scheduler: str | None, jobs: int | None, cores: int) -> Runner:
    if scheduler is not None:
        from qcir.bench.remote import run_on_cluster

        return lambda waiting: run_on_cluster(waiting, scheduler, jobs and jobs // cores)
    from qcir.bench.local import run_locally

    return lambda waiting: run_locally(waiting, max(1, (jobs or available_cores()) // cores))


class Conductor:
    """`known` has earlier records by their keys. With `counted`, records get our solver's statistics."""

    def __init__(
        self,
        series: Sequence[Series],
        limits: Limits,
        results: Results,
        known: Mapping[str, Record],
        counted: bool = False,
    ) -> None:
        self.series, self.limits, self.results, self.known = series, limits, results, known
        self.counted = counted
        self.records: list[list[Record]] = [[] for _ in series]
        self.waiting: deque[Run] = deque()
        self.under_way: dict[str, tuple[int, Facts]] = {}  # by key: the series
        self.total = sum(len(each.formulas) for each in series)
        self.settled = 0

    def conduct(self, run: Runner, listen: Listener) -> list[Record]:
        for index in range(len(self.series)):
            self.advance(index)
        if self.waiting:
            listen(None, self.settled, self.total)
            with closing(run(self.waiting)) as records:
                for record in records:
                    index, facts = self.under_way.pop(record.key)
                    self.results.add(record := record._replace(**facts))
                    self.take(index, record)
                    listen(record, self.settled, self.total)
                    self.advance(index)
        return [record for records in self.records for record in records]

    def advance(self, index: int) -> None:
        """Up to the next run that has to be done."""
        (formulas, configuration), records = self.series[index], self.records[index]
        while len(records) < len(formulas) and not (records and records[-1].met_limit):
            instance, facts, end = formulas[len(records)]()
            run = Run(instance, configuration, self.limits, self.counted)
            if run.key in self.known:
                self.take(index, self.known[run.key]._replace(**facts))
            elif end:
                self.results.add(record := run.record(end, "while the formula was built")._replace(**facts))
                self.take(index, record)
            else:
                self.under_way[run.key] = index, facts
                self.waiting.append(run)
                return

    def take(self, index: int, record: Record) -> None:
        self.records[index].append(record)
        self.settled += 1
        if record.met_limit:
            self.total -= len(self.series[index].formulas) - len(self.records[index])
