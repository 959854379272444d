"""Writes a table of values by step as a waveform, in the value change dump format of IEEE 1364."""

import re
from collections.abc import Mapping, Sequence

VERSION = 1
PERIOD = 10  # nanoseconds to a step
CODES = "".join(map(chr, range(ord("!"), ord("~") + 1))).replace("$", "").replace("#", "")


def code(number: int) -> str:
    """The short name by which changes refer to a signal."""
    digits = CODES[number % len(CODES)]
    while number := number // len(CODES):
        digits += CODES[number % len(CODES)]
    return digits


def identifier(name: str) -> str:
    """Any name but a plain one is escaped, as in Verilog. Blanks and what is not ASCII are spelt by code."""
    if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_$]*", name):
        return name
    return "\\" + re.sub(r"[^!-~]", lambda found: f"%{ord(found[0]):02x}", name)


def write_vcd(
    table: Mapping[str, Sequence[int]], widths: Mapping[str, int], steps: int, loop: int | None
) -> str:
    """The step's number is a signal too, and so is, for a lasso, whether the step is in the loop."""
    own = [("step", max(1, steps.bit_length()), range(steps))]
    model = [(name, widths[name], values) for name, values in table.items()]
    looping = [] if loop is None else [("loop", 1, [step >= loop for step in range(steps)])]
    scopes: dict[str, Sequence[tuple[str, int, Sequence[int]]]] = {"model": model, "trace": [*own, *looping]}
    lines = [f"$version qcir-vcd {VERSION} $end", "$timescale 1 ns $end"]
    signals: list[tuple[str, int, Sequence[int]]] = []
    for scope, members in scopes.items():
        lines.append(f"$scope module {scope} $end")
        for name, width, values in members:
            signals.append((code(len(signals)), width, values))
            bits = f" [{width - 1}:0]" * (width > 1)
            lines.append(f"$var wire {width} {signals[-1][0]} {identifier(name)}{bits} $end")
        lines.append("$upscope $end")
    lines.append("$enddefinitions $end")
    for step in range(steps):
        changes = [
            f"b{values[step]:b} {short}" if width > 1 else f"{values[step]:b}{short}"
            for short, width, values in signals
            if step == 0 or values[step] != values[step - 1]
        ]
        lines += [f"#{PERIOD * step}", *(changes if step else ["$dumpvars", *changes, "$end"])]
    return "\n".join([*lines, f"#{PERIOD * steps}", ""])
