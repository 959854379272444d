"""Finds a file's runs among the records, however its folder was spelt when they were made."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence

from circuit.errors import Unsupported
from qcir.bench.instances import Instance
from qcir.bench.results import load_results
from qcir.bench.runs import Record, Run
from qcir.formats.naming import natural


def recorded(runs: Sequence[Run], records: dict[str, Record]) -> dict[str, Record]:
    """Each run's record by its key, if it has one: under its own path, or else under one that no run has."""
    found = {run.key: records[run.key] for run in runs if run.key in records}
    ours = {run.instance.path for run in runs}
    spellings: defaultdict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for record in records.values():
        if record.file not in ours:
            spellings[os.path.basename(record.file), record.sha256][record.file] = None
    used: set[str] = set()  # two equal files have a record each
    for run in runs:
        path, sha256, _ = run.instance
        for other in spellings[os.path.basename(path), sha256]:
            key = run._replace(instance=Instance(other, sha256)).key
            if run.key not in found and key in records and key not in used:
                found[run.key] = records[key]._replace(file=path, key=run.key)
                used.add(key)
    return found


def stored_campaign(paths: Sequence[str], clock: str | None) -> list[Record]:
    """The latest records in these files, all by one clock: the wall's, if their own differ."""
    records = latest(record for path in paths for record in load_results(path))
    if not records:
        raise Unsupported("there is no finished run in " + ", ".join(map(repr, paths)))
    records.sort(key=lambda record: natural(record.encoding or ""))  # not by which run ended first
    clock = clock or max(record.clock for record in records)
    return [record._replace(clock=clock) for record in records]


def latest(records: Iterable[Record]) -> list[Record]:
    """The last record of each file and configuration, for the file's last content, under one spelling."""
    files: defaultdict[str, dict[str, Record]] = defaultdict(dict)
    for record in records:
        row = files[record.file]
        if row and next(iter(row.values())).sha256 != record.sha256:
            row.clear()
        row[record.config] = record
    folders: dict[str, str] = {}
    equal: defaultdict[tuple[str, str], list[tuple[str, dict[str, Record]]]] = defaultdict(list)
    for path, row in files.items():
        folder, name = os.path.split(path)
        path = os.path.join(folders.setdefault(os.path.realpath(folder), folder), name)
        rows = equal[name, next(iter(row.values())).sha256]
        # Equal files of one campaign have the same configurations, and a resumed one has the others.
        same = next(
            (theirs for other, theirs in rows if other == path or theirs.keys().isdisjoint(row)), None
        )
        if same is None:
            rows.append((path, row))
        else:
            same.update(row)
    return [r._replace(file=path) for rows in equal.values() for path, row in rows for r in row.values()]
