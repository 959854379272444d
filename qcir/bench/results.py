"""The results file: JSON Lines, one line for each run, each with the version of the format.

A line is on the disk before the next run is recorded. A last line that a crash cut short is dropped.
"""

import fcntl
import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, get_type_hints

from qcir.bench.measure import CLOCKS
from qcir.bench.runs import Record
from qcir.formats.errors import ParseError
from qcir.formats.output import is_stream

VERSION = 1
FIELDS = get_type_hints(Record)
OPTIONAL = Record._field_defaults
OPENING = b'{"version": '


class Results:
    """The records so far by their runs' keys. Those of other campaigns in the same file stay there."""

    def __init__(self, file: BinaryIO | None = None) -> None:
        self.file = file
        self.records: dict[str, Record] = {}

    def add(self, record: Record) -> None:
        self.records[record.key] = record
        if self.file is not None:
            self.file.write(json.dumps(as_line(record)).encode() + b"\n")
            self.file.flush()
            if self.file.readable():
                os.fsync(self.file.fileno())


@contextmanager
def open_results(path: str | None) -> Iterator[Results]:
    if path is None:
        yield Results()
    elif path in ("-", "/dev/stdout"):
        with open(1, "wb", closefd=False) as stream:
            yield Results(stream)
    elif is_stream(path):
        with open(path, "ab") as stream:
            yield Results(stream)
    else:
        with open(path, "a+b") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError as error:
                raise OSError(error.errno, "another campaign is writing to this file", path) from None
            except OSError:  # some network file systems have no locks
                pass
            file.seek(0)
            results, data = Results(file), file.read()
            records, length = read_records(data, path)
            results.records = {record.key: record for record in records}
            file.truncate(length)
            if length and not data[:length].endswith(b"\n"):
                file.write(b"\n")
            yield results


def holds_results(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(1 << 10).lstrip().startswith(b"{")


def load_results(path: str) -> list[Record]:
    """Only reads, so a campaign may still be writing to the file."""
    with open(path, "rb") as file:
        return read_records(file.read(), path)[0]


def read_records(data: bytes, name: str) -> tuple[list[Record], int]:
    """The records, and how many bytes hold them."""
    records, length = [], 0
    lines = data.splitlines(keepends=True)
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                records.append(as_record(json.loads(line), name, number))
        except (ValueError, RecursionError) as error:
            if isinstance(error, ParseError):
                raise
            if number == len(lines) and (records or OPENING.startswith(line.rstrip()[: len(OPENING)])):
                break
            raise ParseError(name, number, 1, "this is not a line of a results file") from None
        length += len(line)
    return records, length


def as_line(record: Record) -> dict[str, object]:
    """An optional field is left out where it has its default."""
    fields = record._asdict().items()
    return {"version": VERSION} | {name: value for name, value in fields if value != OPTIONAL.get(name, ...)}


def as_record(line: object, name: str, number: int) -> Record:
    if not isinstance(line, dict) or type(line.get("version")) is not int:
        raise ParseError(name, number, 1, "this is not a line of a results file")
    if line["version"] != VERSION:
        raise ParseError(name, number, 1, f"the results have version {line['version']}, not {VERSION}")
    line = OPTIONAL | line
    for field in FIELDS:
        if not fits(field, line.get(field, ...)):
            raise ParseError(name, number, 1, f"the field {field!r} is missing or wrong")
    return Record(**{field: line[field] for field in FIELDS})


def fits(field: str, value: object) -> bool:
    if field == "statistics":
        return value is None or (isinstance(value, dict) and all(fits("wall", n) for n in value.values()))
    if type(value) is int and isinstance(0.0, FIELDS[field]):
        value = float(value) if abs(value) < 2**63 else math.inf
    if isinstance(value, float) and not 0 <= value < math.inf:
        return False
    return isinstance(value, FIELDS[field]) and (field != "clock" or value in CLOCKS)
