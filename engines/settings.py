"""What the user can ask of a run, and the table that declares an engine's own options."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

from circuit.errors import Unsupported, suggestion
from circuit.formula import Formula
from circuit.verdict import Verdict, Want

SWITCH = ("on", "off")


class Runnable(Protocol):
    """As much of an engine as another one may use."""

    statistics: Counter[str]

    def run(self, budget: float) -> Verdict: ...


# How an engine that needs another one's answers is given it.
Oracle = Callable[[Formula], Runnable]


class Option(NamedTuple):
    """One `--set NAME=VALUE`. With no `choices`, the value is a whole number."""

    name: str  # starts with its engine's name and a dot
    default: str
    choices: tuple[str, ...]
    help: str

    def checked(self, value: str) -> str:
        if self.choices and value not in self.choices:
            near = suggestion(value, self.choices)
            raise Unsupported(f"{self.name} is one of {', '.join(self.choices)}, not {value!r}{near}")
        if not self.choices and not (value.isascii() and value.isdigit() and len(value) < 10):
            raise Unsupported(f"{self.name} is a whole number below 10^9, not {value!r}")
        return value


class Settings(NamedTuple):
    want: Want = Want.VALUE
    seed: int = 0
    options: tuple[tuple[str, str], ...] = ()  # the last value for a name counts
    preprocess: bool = True
    miniscope: bool = False
    prenex: str = "auto"  # then an engine that can take the quantifier tree gets it
    encoding: str | None = None  # None leaves the choice to the engine
    aux: str | None = None
    proof: str | None = None  # the path that the engine streams its proof to
    oracle: Oracle | None = None

    def chosen(self, table: Iterable[Option]) -> dict[str, str]:
        """The value of each option in the table, under the part of its name after the dot."""
        given = dict(self.options)
        return {o.name.partition(".")[2]: o.checked(given.get(o.name, o.default)) for o in table}
