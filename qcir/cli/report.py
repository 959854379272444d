"""Prints what a solving run sends, and its answer, in the style that was asked for."""

import sys
from collections.abc import Mapping
from signal import Signals
from time import monotonic
from typing import Any

from engines.outcome import Share
from qcir.cli.status import StatusLine
from qcir.formats.errors import as_token, escaped
from qcir.formats.source import Value
from qcir.job import Answer

JSON_VERSION = 1
Move = Mapping[str, bool | Value]


class Report:
    """`style` is qdimacs, quabs or json."""

    def __init__(self, style: str, started: float) -> None:
        self.style = style
        self.started = started
        self.counts = (0, 0)
        self.move_count = 0
        self.value: bool | None = None
        self.stopped: str | None = None
        self.signal: int | None = None  # that stopped the run
        self.shares: tuple[Share, ...] = ()  # as last heard of
        self.line = StatusLine(started)

    def listen(self, note: tuple[str, Any]) -> None:
        kind, value = note
        if kind == "status":
            self.shares, self.line.text = value.shares, str(value)
            self.line.draw()
            return
        self.line.erase()
        if kind == "counts":
            self.counts = value
        elif kind == "warning":
            print(value, file=sys.stderr)
        elif kind == "progress":
            print(f"c {monotonic() - self.started:7.2f} s  {value}", file=sys.stderr)
        else:
            self.take_move(*value)

    def stop(self, reason: str, timeout: float | None = None, memory: int | None = None) -> None:
        """Says on standard error why there is no answer. The limits are the user's, in seconds and MB."""
        self.stopped, detail = reason, ""
        if reason == "timeout" and timeout is not None:
            detail = f" (the limit is {timeout:g} s)"
        elif reason == "memory":
            detail = f" (the limit is {memory} MB)" if memory else " (the system has no more)"
        elif reason == "signal" and self.signal:
            detail = f" ({Signals(self.signal).name})"
        what = "there may be more moves" if self.move_count else "no answer"
        print(f"qcir: {what}: {reason}{detail}", file=sys.stderr)

    def take_move(self, winner: bool, move: Move) -> None:
        self.value = winner
        self.move_count += 1
        if self.style == "json":  # none is kept, as there may be no end to them
            import json

            sys.set_int_max_str_digits(0)  # a word may be wide
            sys.stdout.write((", " if self.move_count > 1 else '{"moves": [') + json.dumps(numbers(move)))
            return
        if self.move_count == 1 and self.style == "qdimacs":
            self.print_value()
        print("V", *literals(move), 0, flush=True)

    def print_value(self) -> None:
        if self.style == "quabs":
            print("r", {True: "SAT", False: "UNSAT", None: "UNKNOWN"}[self.value])
        else:
            print("s cnf", -1 if self.value is None else int(self.value), *self.counts)

    def finish(self, answer: Answer, witness: bool, enumerating: bool) -> None:
        if answer.outcome.verdict.value is not None:
            self.value = answer.outcome.verdict.value
        move = answer.witness if witness else None
        if self.style == "json":
            self.print_json(answer, move, enumerating)
        elif self.style == "quabs":
            if move is not None:
                print("V", *literals(move), 0)
            self.print_value()
        else:
            if not self.move_count:
                self.print_value()
            sys.stdout.writelines(f"V {literal} 0\n" for literal in literals(move or {}))
            if enumerating:
                print(f"c moves {self.move_count}" + f" (stopped: {self.stopped})" * bool(self.stopped))

    def print_json(self, answer: Answer, move: Move | None, enumerating: bool) -> None:
        import json

        sys.set_int_max_str_digits(0)  # a word may be wide
        outcome = answer.outcome
        report = {
            "version": JSON_VERSION,
            "value": self.value,
            "stopped": self.stopped,
            "variables": self.counts[0],
            "gates": self.counts[1],
            "witness": move and numbers(move),
            "seconds": round(monotonic() - self.started, 4),
            "member": outcome.member or None,
            "members": [share._replace(seconds=round(share.seconds, 4))._asdict() for share in self.shares],
            "statistics": dict(outcome.statistics),
        }
        if self.move_count:
            print("],", json.dumps(report).removeprefix("{"))
        else:
            print(json.dumps(report | ({"moves": []} if enumerating else {})))


def literals(move: Move) -> list[str]:
    return [
        escaped(v.text) if isinstance(v, Value) else "-" * (not v) + as_token(name)
        for name, v in move.items()
    ]


def numbers(move: Move) -> dict[str, int]:
    return {name: value.number if isinstance(value, Value) else value for name, value in move.items()}
