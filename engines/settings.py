"""What the user can ask of a run, and how an option is declared."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

from circuit.errors import Unsupported, suggestion
from circuit.steps import Steps
from circuit.verdict import Verdict, Want

SWITCH = ("on", "off")
AUTO = "auto"  # in place of an engine: the whole portfolio


class Runnable(Protocol):
    """As much of an engine as another one may use."""

    statistics: Counter[str]

    def search(self) -> Steps[Verdict]: ...

    def run(self, budget: float = ...) -> Verdict: ...


class Oracle(Protocol):
    """How an engine that needs answers on other problems is given them."""

    def __call__(self, problem: Any, want: Want = ..., engine: str = ...) -> Runnable: ...


class Option(NamedTuple):
    """One `--set NAME=VALUE`. The value is one of the `choices`, in the `range`, or else a whole number."""

    name: str  # starts with the name of its engine or layer, and a dot
    default: str
    choices: tuple[str, ...]
    help: str
    range: tuple[float, float] | None = None

    def checked(self, value: str) -> str:
        if self.choices:
            if value not in self.choices:
                near = suggestion(value, self.choices)
                raise Unsupported(f"{self.name} is one of {', '.join(self.choices)}, not {value!r}{near}")
        elif self.range:
            least, most = self.range
            is_number = value.isascii() and value.replace(".", "", 1).isdigit()
            if not (is_number and least <= float(value) <= most):
                raise Unsupported(f"{self.name} is a number from {least:g} to {most:g}, not {value!r}")
        elif not (value.isascii() and value.isdigit() and len(value) < 10):
            raise Unsupported(f"{self.name} is a whole number below 10^9, not {value!r}")
        return value

    def __str__(self) -> str:
        values = "{:g}..{:g}".format(*self.range) if self.range else "|".join(self.choices) or "N"
        return f"{self.name}={values} (default: {self.default})\n    {self.help}"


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
    repeatable: bool = False  # whether time is shared by counted steps, and not by the clock
    claims: bool = False  # whether a strategy may rest on claims, as in a certificate with steps

    def value(self, option: Option) -> str:
        return dict(self.options).get(option.name, option.default)

    def number(self, option: Option) -> float:
        return float(self.value(option))

    def chosen(self, table: Iterable[Option]) -> dict[str, str]:
        """The value of each option in the table, under the part of its name after the dot."""
        return {o.name.partition(".")[2]: o.checked(self.value(o)) for o in table}
