"""Prints what a solving run sends, and its answer, in the style that was asked for."""

import sys
from signal import Signals
from time import monotonic
from typing import Any

from engines.outcome import Share
from qcir.cli.status import StatusLine
from qcir.job import Answer

JSON_VERSION = 1


class Report:
    """`style` is qdimacs, quabs or json."""

    def __init__(self, style: str, started: float) -> None:
        self.style = style
        self.started = started
        self.counts = (0, 0)
        self.moves: list[dict[str, bool]] = []  # kept only for JSON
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

    def take_move(self, winner: bool, move: dict[str, bool]) -> None:
        self.value = winner
        self.move_count += 1
        if self.style == "json":
            self.moves.append(move)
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

    def print_json(self, answer: Answer, move: dict[str, bool] | None, enumerating: bool) -> None:
        import json

        outcome = answer.outcome
        report = {
            "version": JSON_VERSION,
            "value": self.value,
            "stopped": self.stopped,
            "variables": self.counts[0],
            "gates": self.counts[1],
            "witness": move,
            "seconds": round(monotonic() - self.started, 4),
            "member": outcome.member or None,
            "members": [share._replace(seconds=round(share.seconds, 4))._asdict() for share in self.shares],
            "statistics": dict(outcome.statistics),
        }
        print(json.dumps(report | ({"moves": self.moves} if enumerating else {})))


def literals(move: dict[str, bool]) -> list[str]:
    return [name if value else f"-{name}" for name, value in move.items()]
