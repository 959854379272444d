"""Parses a command line. A mistake gets one line, with the nearest name, and a hint."""

import argparse
import os
import sys
from typing import Any, NoReturn

from circuit.errors import suggestion
from qcir.formats.errors import escaped

BAD_USAGE = 2


class Formatter(argparse.RawDescriptionHelpFormatter):
    """argparse makes one for each option, and would import `shutil` only to find the terminal's width."""

    def __init__(self, prog: str) -> None:
        columns = os.environ.get("COLUMNS", "")
        width = int(columns) if columns.isdecimal() else os.isatty(1) and os.get_terminal_size().columns
        super().__init__(prog, width=(width or 80) - 2)


class Parser(argparse.ArgumentParser):
    """It takes no abbreviation, since one would stop working when an option is added."""

    words: tuple[str, ...] = ()

    def __init__(self, prog: str | None, description: str, example: str) -> None:
        super().__init__(
            prog,
            description=description,
            epilog=f"example: {example}",
            formatter_class=Formatter,
            allow_abbrev=False,
        )

    def parse(self, words: list[str]) -> argparse.Namespace:
        """`--` ends the options. A default named `surplus` says what to do about arguments too many."""
        self.words = tuple(words[: words.index("--")] if "--" in words else words)
        args, rest = self.parse_known_args(words)
        if rest and rest[0].startswith("-") and rest[0] != "-":
            self.error(self.unknown(rest[0]))
        if rest:
            advice = self.get_default("surplus")
            self.error(f"unexpected argument {rest[0]!r}" + f": {advice}" * bool(advice))
        return args

    def unknown(self, word: str) -> str:
        name = word.partition("=")[0]
        options = [option for option in self._option_string_actions if option.startswith("--")]
        return f"unknown option {name}{suggestion('--' + name.lstrip('-'), options)}"

    def error(self, message: str) -> NoReturn:
        """An unknown option comes first: it is the likely cause of whatever else is wrong."""
        for word in self.words:
            name = word.partition("=")[0]
            if name.startswith("--") and " " not in name and name not in self._option_string_actions:
                message = self.unknown(word)
                break
        print(escaped(f"{self.prog}: {message.removeprefix('argument ')}"), file=sys.stderr)
        self.exit(BAD_USAGE, f"`{self.prog} --help` lists the options\n")

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            names = list(map(str, action.choices))
            message = f"{value!r} is not one of {', '.join(names)}{suggestion(str(value), names)}"
            raise argparse.ArgumentError(action, message)
